import { setImmediate as nextTurn } from 'node:timers/promises';
import { BsonNode } from '../../shared/bson/node';
import type { schemaContract } from '../../shared/contract/schema';
import { limits } from '../../shared/limits';
import { SchemaBuilder } from '../../shared/schema/infer';
import type { Core } from '../core/core';
import { ifAllowed, undefinedIfRefused } from '../core/errors/refusals';
import type { Handlers } from '../core/ipc/handlers';
import { listIndexSpecs } from '../core/metadata/specs';
import { storedCount } from '../core/metadata/stored-count';
import { fromWire } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES } from '../core/operations/raw-batches';
import { scan } from '../core/operations/scan';

export function schemaFeature({ connections }: Core): Handlers<typeof schemaContract> {
  return {
    sample: async ({ target, filter }, { signal }) => {
      const driver = connections.driver(target.connectionId);
      const size = limits.schemaDocuments;
      const stored = filter
        ? undefined
        : await operate(driver, { signal, target }, (scope) => storedCount(scope, target));
      // `$sample` reads all of a view or a filter's matches to choose among them, so those give their first documents.
      const stages =
        stored && stored > size
          ? [{ $sample: { size } }]
          : [...(filter ? [{ $match: fromWire(filter) }] : []), { $limit: size }];
      const builder = new SchemaBuilder();
      let count = 0;
      let bytes = 0;
      const settings = { signal, target, deadlineMs: driver.deadlineMs, batchSize: limits.pageDocuments };
      for await (const batch of scan(driver, settings, ({ collection, options }) =>
        collection(target).aggregate(stages, { ...options, ...RAW_BATCHES, allowDiskUse: true }),
      )) {
        for (const document of batch) {
          builder.add(BsonNode.document(document));
          count++;
          bytes += document.length;
        }
        if (bytes > limits.schemaBytes) break;
        await nextTurn();
      }
      return {
        root: builder.finish(),
        whole: (count < size || stored === size) && bytes <= limits.schemaBytes,
        cut: builder.cut,
      };
    },
    indexes: async ({ target }, { signal }) => {
      const listing = operate(connections.driver(target.connectionId), { signal, target }, (scope) =>
        listIndexSpecs(scope, target),
      );
      return (await ifAllowed(undefinedIfRefused(['CommandNotSupportedOnView'], listing)))?.map(({ raw }) => raw);
    },
  };
}
