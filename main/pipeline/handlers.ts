import { target as targetSchema } from '../../shared/contract/common';
import type { pipelineContract } from '../../shared/contract/pipeline';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { limitStage } from '../../shared/pipeline/preview';
import { writeTargetOf } from '../../shared/pipeline/writes';
import { checkWritable } from '../../shared/policy/policy';
import { namespaceOf } from '../../shared/query/target';
import { RAW_BATCHES, readOnce, type Cursors } from '../documents/cursors';
import { matchOptions } from '../documents/reads';
import type { Writer } from '../editing/writer';
import type { Handlers } from '../ipc/handle';
import { outsideTransaction } from '../operations/driver';
import { operate, Operation } from '../operations/operation';
import { aggregateCursor, driverPipeline, readingStages, stagesOf } from './aggregate';

export function pipelineHandlers(
  { connections, journal }: Writer,
  cursors: Cursors,
): Handlers<typeof pipelineContract> {
  return {
    run: ({ cursorId, target, aggregation }, { signal }) => {
      const stages = readingStages(target, aggregation);
      const operation = new Operation(connections.driver(target.connectionId), { ...aggregation, target, joins: true });
      return cursors.open(
        cursorId,
        operation,
        (scope) => aggregateCursor(scope, target, stages, aggregation, RAW_BATCHES),
        signal,
      );
    },

    peek: ({ target, aggregation, most }, { signal }) => {
      const stages = [...readingStages(target, aggregation), limitStage(most)];
      return operate(
        connections.driver(target.connectionId),
        { ...aggregation, signal, target, joins: true },
        (scope) =>
          readOnce(aggregateCursor(scope, target, stages, aggregation, { ...RAW_BATCHES, batchSize: most + 1 })),
      );
    },

    write: async ({ target, aggregation, confirmed, consent }, { signal }) => {
      const stages = stagesOf(aggregation);
      const write = writeTargetOf(stages, target.database);
      if (write?.namespace !== confirmed) {
        throw new SextantError(
          'WriteRefused',
          `This pipeline does not write to ${confirmed}, which is what was confirmed.`,
        );
      }
      const driver = outsideTransaction(connections.driver(target.connectionId), write.operator);
      checkWritable(driver.policy(), consent);
      const [database = '', collection = ''] = confirmed.split(/\.(.*)/s);
      const written = targetSchema.parse({ ...target, database, collection });
      // A write that is cut short may be half done, so it gets the longest deadline unless one was chosen.
      const deadlineMs = aggregation.deadlineMs ?? limits.maxDeadlineMs;
      const summary = `${write.operator} of a pipeline on ${namespaceOf(target)}`;
      const recording = journal.begin(
        {
          kind: 'pipeline',
          target: written,
          hosts: connections.hostsOf(target.connectionId),
          summary,
          undoable: false,
          inTransaction: false,
        },
        driver.policy().journal,
      );
      await recording.during(new Set(), () => {
        signal.addEventListener('abort', () => void recording.stop());
        const settings = {
          signal: recording.signal,
          target: written,
          writes: { consent },
          comment: aggregation.comment,
          deadlineMs,
        };
        return operate(driver, settings, (scope) => aggregateCursor(scope, target, stages, aggregation, {}).toArray());
      });
    },

    createView: async ({ target, aggregation, name, consent }, { signal }) => {
      if (aggregation.let)
        throw new SextantError('InvalidView', 'A view cannot have variables.', {
          hint: 'Clear Variables under Options.',
        });
      const view = {
        viewOn: target.collection,
        pipeline: driverPipeline(readingStages(target, aggregation)),
        collation: matchOptions(aggregation).collation,
      };
      const driver = outsideTransaction(connections.driver(target.connectionId), 'Creating a view');
      await operate(driver, { signal, writes: { consent } }, ({ db, options }) =>
        db(target.database).command(
          { create: name, ...view, comment: options.comment },
          { ...options, ignoreUndefined: true, readPreference: 'primary' },
        ),
      );
    },
  };
}
