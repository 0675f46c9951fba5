import { decodeDocument } from '../../shared/bson/decode';
import type { Target } from '../../shared/contract/common';
import type { IndexListing } from '../../shared/contract/indexes';
import { readIndex, type Index } from '../../shared/indexes/analysis';
import { limits } from '../../shared/limits';
import { listIndexSpecs } from '../catalog/specs';
import { storageStats } from '../collections/sizes';
import type { Link } from '../connections/link';
import type { MemberAnswer } from '../connections/members';
import { describeError } from '../operations/describe-error';
import type { Driver } from '../operations/driver';
import { operate, type Scope } from '../operations/operation';
import { unless } from '../operations/refusals';

interface IndexStats {
  name: string;
  host: string;
  accesses: { ops: number; since: Date };
}

export async function readIndexes(scope: Scope, target: Target): Promise<Index[]> {
  return (await listIndexSpecs(scope, target)).map(({ raw }) => readIndex(decodeDocument(raw, 'keep')));
}

export async function listIndexes(
  { driver, members }: Link,
  target: Target,
  signal: AbortSignal,
): Promise<IndexListing> {
  const notes = new Set<string>();
  const specs = await unless(
    ['CommandNotSupportedOnView'],
    operate(driver, { signal, fromPrimary: true }, (scope) => listIndexSpecs(scope, target)),
  );
  if (!specs)
    return { indexes: [], complete: true, notes: ['A view has no indexes. It uses those of its collection.'] };
  if (specs.length === 0) return { indexes: [], complete: true, notes: [] };
  const stats = (of: Driver): Promise<IndexStats[]> =>
    operate(of, { signal, deadlineMs: limits.countDeadlineMs }, ({ collection, options }) =>
      collection(target)
        .aggregate<IndexStats>([{ $indexStats: {} }], options)
        .toArray(),
    );
  // Each member counts its own reads, so an index that the primary never uses may be a secondary's busiest.
  const counting: Promise<Omit<MemberAnswer<IndexStats[]>, 'role'>[]> = members.sharded
    ? stats(driver).then(
        (value) => [{ address: '', value }],
        (error: unknown) => [{ address: '', error: describeError(error) }],
      )
    : members.each(stats);
  const sizing = operate(driver, { signal, fromPrimary: true }, (scope) => storageStats(scope, target)).catch(
    (error: unknown) => void notes.add(`No sizes: ${describeError(error).message}`),
  );
  const [answers, shards] = await Promise.all([counting, sizing]);
  for (const { error } of answers) if (error) notes.add(`No counts of use: ${error.message}`);
  const partial = members.sharded
    ? 'Only one member of each shard is asked for its counts of use.'
    : !members.complete && 'A member cannot be asked, so its use of the indexes is not counted.';
  if (partial) notes.add(partial);
  const indexes = specs.map(({ raw: spec }) => {
    const { name } = readIndex(decodeDocument(spec, 'keep'));
    const sizes =
      shards?.flatMap(({ indexSizes = {} }) => (Object.hasOwn(indexSizes, name) ? Number(indexSizes[name]) : [])) ?? [];
    return {
      spec,
      bytes: sizes.length > 0 ? sizes.reduce((sum, size) => sum + size) : undefined,
      building: shards?.some(({ indexBuilds }) => Array.isArray(indexBuilds) && indexBuilds.includes(name)) ?? false,
      uses: answers.flatMap(({ address, value = [] }) =>
        value
          .filter((one) => one.name === name)
          .map(({ host, accesses }) => ({
            member: address || host,
            ops: Number(accesses.ops),
            since: Number(accesses.since),
          })),
      ),
    };
  });
  return { indexes, complete: !partial && answers.every(({ error }) => !error), notes: [...notes] };
}
