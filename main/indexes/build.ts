import type { WriteTarget } from '../core/operations/write-permit';
import { setTimeout as delay } from 'node:timers/promises';
import { sameValue } from '../../shared/bson/encode';
import { arrayOf, documentOf, stringOf, type BsonDocument } from '../../shared/bson/value';
import { cancelled, messageOf, SextantError } from '../../shared/errors';
import { readIndex } from '../../shared/indexes/analysis';
import { whyNotBuildable } from '../../shared/indexes/obstacles';
import { limits } from '../../shared/limits';
import { listShardNames } from '../../shared/sharding/placement';
import { clip } from '../../shared/syntax/preview';
import { describeError } from '../core/errors/describe-error';
import { ifAllowed, ifAvailable, isRefusal, undefinedIfRefused } from '../core/errors/refusals';
import type { Job } from '../core/jobs/job';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { indexNamesIn, storageStats } from '../core/metadata/sizes';
import { driverCommand } from '../core/operations/driver-values';
import { operate, UNCANCELLED } from '../core/operations/operation';
import { shardRepliesIn } from '../sharding/replies';
import { readIndexes } from './list';
import { indexRulesOf } from './rules';

interface BuildOperation {
  msg?: string;
  progress?: { done: number; total: number };
}

const POLL_MS = 300;

function fractionDone({ progress }: BuildOperation): number | undefined {
  return progress && Number(progress.done) / Math.max(1, Number(progress.total));
}

/**
 * Returns false where the account may not see other operations. It then gets no progress, and the build goes on all
 * the same.
 */
async function reportProgress(job: Job, { driver, target }: WriteTarget, name: string): Promise<boolean> {
  const mine = { 'command.createIndexes': target.collection, 'command.indexes.name': name, msg: { $exists: true } };
  const pipeline = [{ $currentOp: { allUsers: true, idleConnections: true } }, { $match: mine }];
  const settings = { signal: UNCANCELLED, fromPrimary: true, deadlineMs: limits.countDeadlineMs };
  const asking = operate(driver, settings, ({ db, options }) =>
    db('admin').aggregate<BuildOperation>(pipeline, options).toArray(),
  );
  const builds = await ifAvailable(asking).catch((): BuildOperation[] => []);
  // Each shard runs a build of its own, and the slowest decides when the index is ready.
  const [slowest] = builds?.sort((a, b) => (fractionDone(a) ?? 1) - (fractionDone(b) ?? 1)) ?? [];
  if (slowest?.msg)
    job.update({
      step: /^Index Build: (.*?)(?: Index Build|:|$)/.exec(slowest.msg)?.[1] ?? slowest.msg,
      progress: fractionDone(slowest),
    });
  return builds !== undefined;
}

function shardsThatBuilt(error: unknown): string[] {
  return shardRepliesIn(error)
    .filter(({ ok, numIndexesBefore = 0, numIndexesAfter = 0 }) => ok && numIndexesAfter > numIndexesBefore)
    .map(({ shard }) => shard);
}

/**
 * A build that fails on one shard stays on the others, where a unique index would go on refusing writes. `drop` is
 * absent where an index of the same name may have been there before.
 */
async function takeBackFromShards(job: Job, error: unknown, drop: (() => Promise<unknown>) | undefined): Promise<void> {
  const shards = listShardNames(shardsThatBuilt(error));
  if (shards === '') return;
  try {
    await drop?.();
  } catch (failure) {
    return job.note(
      `The build succeeded on ${shards}, and dropping it there failed: ${describeError(failure).message}`,
    );
  }
  job.note(`The build succeeded on ${shards}, and ${drop ? 'was dropped there again' : 'the index stays there'}.`);
}

interface BuildOptions {
  /** No other index has one of these names, so a stop may drop them. */
  mayDrop: boolean;
  meanwhile?: () => Promise<void>;
}

export async function createIndexes(
  job: Job,
  { target, permit }: WriteTarget,
  specs: BsonDocument[],
  { mayDrop, meanwhile }: BuildOptions,
): Promise<void> {
  const send = (command: BsonDocument): Promise<unknown> =>
    permit.send(target.database, driverCommand(command), { target, deadlineMs: limits.indexBuildMs });
  const building = send(
    documentOf([
      ['createIndexes', stringOf(target.collection)],
      ['indexes', arrayOf(specs)],
    ]),
  );
  const ended = building.then(
    () => true,
    () => true,
  );
  const dropCommand = documentOf([
    ['dropIndexes', stringOf(target.collection)],
    ['index', arrayOf(specs.map((spec) => stringOf(readIndex(spec).name)))],
  ]);
  const drop = (): Promise<unknown> => undefinedIfRefused(['IndexNotFound'], send(dropCommand));
  let dropped = false;
  while (!(await Promise.race([ended, delay(POLL_MS, false)]))) {
    // Ending the command would leave the build running. Dropping the index is what abandons it.
    if (job.signal.aborted && mayDrop) dropped ||= (await drop()) !== undefined;
    else await meanwhile?.();
  }
  await building.catch(async (error: unknown) => {
    await takeBackFromShards(job, error, mayDrop ? drop : undefined);
    if (isRefusal(error, 'DuplicateKey'))
      throw new SextantError(
        'DuplicateKey',
        `Several documents have ${clip(/dup key: (.*)/s.exec(messageOf(error))?.[1] ?? 'one key')}, so the index cannot be unique.`,
      );
    if (!dropped && !(job.signal.aborted && isRefusal(error, 'IndexBuildAborted'))) throw error;
    dropped = true;
  });
  if (dropped) throw cancelled();
  job.count({ indexes: specs.length });
}

/** Returns the names of the indexes that each shard has, or undefined where the account may not know. */
async function namesByShard({ driver, target }: WriteTarget, signal: AbortSignal): Promise<string[][] | undefined> {
  if ((await capabilitiesOf(driver)).server.topology !== 'sharded') return [];
  const asking = operate(driver, { signal, fromPrimary: true }, (scope) => storageStats(scope, target));
  const shards = await ifAvailable(undefinedIfRefused(['NamespaceNotFound'], asking).then((found) => found ?? []));
  return shards?.map((shard) => indexNamesIn([shard]));
}

export async function buildIndex(job: Job, context: WriteTarget, spec: BsonDocument): Promise<void> {
  const { driver, target } = context;
  const index = readIndex(spec);
  const { name, key } = index;
  const obstacle = whyNotBuildable(index, await indexRulesOf(driver, target, job.signal));
  if (obstacle) throw new SextantError('NotSupported', obstacle);

  // A stop drops the index by its name, which therefore must not be another's.
  const existing = await ifAllowed(
    operate(driver, { signal: job.signal, fromPrimary: true }, (scope) => readIndexes(scope, target)),
  );
  const shards = await namesByShard(context, job.signal);
  const having = shards?.filter((names) => names.includes(name)) ?? [];
  // Building an index again is how the shards that lack it get it.
  const fillsGaps = having.length > 0 && having.length !== shards?.length;
  const namesake = existing?.find((one) => one.name === name);
  if (namesake && !fillsGaps)
    throw new SextantError('IndexExists', `There is an index named ${name} already.`, {
      hint: sameValue(namesake.key, key)
        ? 'It has the same keys. To change its options, drop it first.'
        : 'Give this one another name.',
    });

  let seesProgress = true;
  await createIndexes(job, context, [spec], {
    mayDrop: existing !== undefined && shards !== undefined && having.length === 0,
    meanwhile: async () => {
      seesProgress &&= await reportProgress(job, context, name);
    },
  });
}
