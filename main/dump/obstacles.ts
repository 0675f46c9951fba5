// This file finds, before anything is written, what would stop a restore or a copy part of the way.
import { valueAt } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { numberOf } from '../../shared/bson/value';
import type { Capabilities } from '../../shared/capabilities/capabilities';
import type { Privilege } from '../../shared/capabilities/privileges';
import { whyNoBuckets, whyNoIndex, whyNoOptions } from '../../shared/dump/requirements';
import { BUCKETS_PREFIX } from '../../shared/query/target';
import { ImportReader } from '../import/reader';
import type { CollectionDefinition } from './definition';
import type { DumpedCollection } from './folder';

const LATEST_BUCKET_FORMAT = 3;

export function whyNotCreatable(
  capabilities: Capabilities,
  { options, indexes }: CollectionDefinition,
): string | undefined {
  return (
    whyNoOptions(capabilities, options) ??
    indexes.map((index) => whyNoIndex(capabilities, index, options)).find(Boolean)
  );
}

/** The file is read only for a server that does not know every format. */
async function whyUnreadableBuckets(
  capabilities: Capabilities,
  file: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (!whyNoBuckets(capabilities, LATEST_BUCKET_FORMAT)) return undefined;
  return ImportReader.use(signal, async (reader) => {
    await reader.open(file, { format: 'bson' });
    for await (const records of reader.records()) {
      for (const { document } of records) {
        const control = document && BsonNode.document(document).field('control');
        const reason = control && whyNoBuckets(capabilities, numberOf(valueAt(control, 'version')) ?? 1);
        if (reason) return reason;
      }
    }
    return undefined;
  });
}

/** No role for one database covers buckets. Where the privileges are not known, the server is left to decide. */
function mayWriteBuckets({ privileges }: Capabilities, database: string, name: string): boolean {
  const covers = (resource: Privilege['resource'] & { system_buckets?: string }): boolean =>
    resource.anyResource === true ||
    ((!resource.db || resource.db === database) &&
      (resource.system_buckets === '' ||
        resource.system_buckets === name ||
        resource.collection === BUCKETS_PREFIX + name));
  const inserts = (actions: string[]): boolean => actions.includes('insert') || actions.includes('anyAction');
  return privileges?.some(({ resource, actions }) => covers(resource) && inserts(actions)) ?? true;
}

export async function whyNotRestorable(
  capabilities: Capabilities,
  database: string,
  collection: DumpedCollection,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { name, file, buckets } = collection;
  const reason = whyNotCreatable(capabilities, collection);
  if (reason || !file || !buckets) return reason;
  if (!mayWriteBuckets(capabilities, database, name))
    return 'The dump has the buckets of this time series, which this account may not write. The restore role may.';
  return whyUnreadableBuckets(capabilities, file, signal);
}
