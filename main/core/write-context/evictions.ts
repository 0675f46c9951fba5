// A capped collection makes room for new documents by deleting its oldest, and no journal sees those go.
import { valueOf } from '../../../shared/bson/decode';
import { BsonNode } from '../../../shared/bson/node';
import { numberOf } from '../../../shared/bson/value';
import { idLabel } from '../../../shared/editing/identity';
import { plural } from '../../../shared/quantities';
import { ifAvailable } from '../errors/refusals';
import type { Scope } from '../operations/operation';
import { RAW_BATCHES } from '../operations/raw-batches';
import type { WriteContext } from './write-context';

export interface Addition {
  count: number;
  bytes: number;
}

interface Evictions {
  count: number;
  /** These are the ids of the first few evicted documents. */
  labels: string[];
}

interface StorageStats {
  count: number;
  size: number;
  maxSize: number;
  /** The limit on the number of documents. It is absent, zero or negative where there is none. */
  max?: number;
}

const NAMED_DOCUMENTS = 3;

export function additionOf(documents: readonly BsonNode[]): Addition {
  return { count: documents.length, bytes: documents.reduce((sum, { byteLength }) => sum + byteLength, 0) };
}

async function readEvictions(
  context: WriteContext,
  { collection, options }: Scope,
  added: Addition,
): Promise<Evictions | undefined> {
  const statistics = collection(context.target).aggregate<{ storageStats: StorageStats }>(
    [{ $collStats: { storageStats: {} } }],
    options,
  );
  const stats = (await statistics.toArray())[0]?.storageStats;
  if (stats?.maxSize === undefined) return undefined;
  const surplusDocuments = stats.max && stats.max > 0 ? stats.count + added.count - stats.max : 0;
  let surplusBytes = stats.size + added.bytes - stats.maxSize;
  const evictions: Evictions = { count: 0, labels: [] };
  const hasRoom = (): boolean => evictions.count >= surplusDocuments && surplusBytes <= 0;
  if (hasRoom()) return evictions;
  const oldestFirst = collection(context.target).find<Uint8Array>(
    {},
    { ...options, ...RAW_BATCHES, hint: { $natural: 1 }, projection: { size: { $bsonSize: '$$ROOT' } } },
  );
  for await (const bytes of oldestFirst) {
    const document = BsonNode.document(bytes);
    evictions.count++;
    if (evictions.count <= NAMED_DOCUMENTS) evictions.labels.push(idLabel(document));
    surplusBytes -= numberOf(valueOf(document.field('size') ?? document)) ?? 0;
    if (hasRoom()) break;
  }
  return evictions;
}

/** Returns what adding this much would push out of the collection now, or undefined if the server will not say. */
export async function evictionsBy(context: WriteContext, added: Addition): Promise<Evictions | undefined> {
  if (!context.facts.capped || added.count === 0) return { count: 0, labels: [] };
  return ifAvailable(context.run((scope) => readEvictions(context, scope, added)));
}

/** Returns a warning that reads the same before the write and in History, or nothing if there is room. */
export async function evictionWarning(context: WriteContext, added: Addition): Promise<string | undefined> {
  const evictions = await evictionsBy(context, added);
  if (!evictions)
    return 'The collection is capped, so the server may delete its oldest documents to make room. Undo cannot restore those.';
  const { count, labels } = evictions;
  if (count === 0) return undefined;
  const ids = `${labels.join(', ')}${count > labels.length ? ', …' : ''}`;
  const oldest = count === 1 ? 'its oldest document' : `its ${plural(count, 'oldest document')}`;
  return `The collection is capped and full, so this write evicts ${oldest} (_id ${ids}). Undo cannot restore ${count === 1 ? 'it' : 'them'}.`;
}
