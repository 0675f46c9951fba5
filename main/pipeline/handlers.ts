import type { pipelineContract } from '../../shared/contract/pipeline';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { limitStage } from '../../shared/pipeline/preview';
import { writeTargetOf } from '../../shared/pipeline/writes';
import type { Connections } from '../connections/connections';
import { RAW_BATCHES, readOnce, type Cursors } from '../documents/cursors';
import { matchOptions } from '../documents/reads';
import type { Handlers } from '../ipc/handle';
import { operate, Operation } from '../operations/operation';
import { aggregateCursor, driverPipeline, readingStages, stagesOf } from './aggregate';

export function pipelineHandlers(connections: Connections, cursors: Cursors): Handlers<typeof pipelineContract> {
  return {
    run: ({ cursorId, target, aggregation }, { signal }) => {
      const stages = readingStages(target, aggregation);
      const operation = new Operation(connections.driver(target.connectionId), aggregation);
      return cursors.open(
        cursorId,
        operation,
        (scope) => aggregateCursor(scope, target, stages, aggregation, RAW_BATCHES),
        signal,
      );
    },

    peek: ({ target, aggregation, most }, { signal }) => {
      const stages = [...readingStages(target, aggregation), limitStage(most)];
      return operate(connections.driver(target.connectionId), { ...aggregation, signal }, (scope) =>
        readOnce(aggregateCursor(scope, target, stages, aggregation, { ...RAW_BATCHES, batchSize: most + 1 })),
      );
    },

    write: async ({ target, aggregation, confirmed }, { signal }) => {
      const stages = stagesOf(aggregation);
      if (writeTargetOf(stages, target.database)?.namespace !== confirmed) {
        throw new SextantError(
          'WriteRefused',
          `This pipeline does not write to ${confirmed}, which is what was confirmed.`,
        );
      }
      // A write that is cut short may be half done, so it gets the longest deadline unless one was chosen.
      const settings = {
        signal,
        writes: true,
        comment: aggregation.comment,
        deadlineMs: aggregation.deadlineMs ?? limits.maxDeadlineMs,
      };
      await operate(connections.driver(target.connectionId), settings, (scope) =>
        aggregateCursor(scope, target, stages, aggregation, {}).toArray(),
      );
    },

    createView: async ({ target, aggregation, name }, { signal }) => {
      if (aggregation.let)
        throw new SextantError('InvalidView', 'A view cannot have variables.', {
          hint: 'Clear Variables under Options.',
        });
      const view = {
        viewOn: target.collection,
        pipeline: driverPipeline(readingStages(target, aggregation)),
        collation: matchOptions(aggregation).collation,
      };
      await operate(connections.driver(target.connectionId), { signal, writes: true }, ({ db, options }) =>
        db(target.database).command(
          { create: name, ...view, comment: options.comment },
          { ...options, ignoreUndefined: true, readPreference: 'primary' },
        ),
      );
    },
  };
}
