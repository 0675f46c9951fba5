import { setTimeout as delay } from 'node:timers/promises';
import { sameValue } from '../../shared/bson/encode';
import { arrayOf, documentOf, stringOf, type BsonDocument } from '../../shared/bson/value';
import { cancelled, messageOf, SextantError } from '../../shared/errors';
import { readIndex } from '../../shared/indexes/analysis';
import { limits } from '../../shared/limits';
import { clip } from '../../shared/syntax/preview';
import type { Job } from '../jobs/job';
import { writeCommand, type WriteTarget } from '../operations/command';
import { driverCommand } from '../operations/driver-values';
import { operate, UNCANCELLED } from '../operations/operation';
import { isRefusal, unless } from '../operations/refusals';
import { readIndexes } from './list';

interface BuildOperation {
  msg?: string;
  progress?: { done: number; total: number };
}

const POLL_MS = 300;

/** An account that may not see other operations gets no progress, and the build goes on all the same. */
async function reportProgress(job: Job, { driver, target }: WriteTarget, name: string): Promise<void> {
  const mine = { 'command.createIndexes': target.collection, 'command.indexes.name': name, msg: { $exists: true } };
  const [found] = await operate(
    driver,
    { signal: UNCANCELLED, fromPrimary: true, deadlineMs: limits.countDeadlineMs },
    ({ db, options }) =>
      db('admin')
        .aggregate<BuildOperation>(
          [{ $currentOp: { allUsers: true, idleConnections: true } }, { $match: mine }],
          options,
        )
        .toArray(),
  ).catch((): BuildOperation[] => []);
  const { msg, progress } = found ?? {};
  if (msg)
    job.update({
      step: /^Index Build: (.*?)(?: Index Build|:|$)/.exec(msg)?.[1] ?? msg,
      progress: progress && Number(progress.done) / Math.max(1, Number(progress.total)),
    });
}

interface Building {
  /** No other index has one of these names, so a stop may drop them. */
  mayDrop: boolean;
  meanwhile?: () => Promise<void>;
}

export async function createIndexes(
  job: Job,
  { driver, target, consent }: WriteTarget,
  specs: BsonDocument[],
  { mayDrop, meanwhile }: Building,
): Promise<void> {
  const send = (command: BsonDocument): Promise<unknown> =>
    operate(driver, { signal: UNCANCELLED, target, writes: { consent }, deadlineMs: limits.indexBuildMs }, (scope) =>
      writeCommand(scope, target.database, driverCommand(command)),
    );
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
  let dropped = false;
  while (!(await Promise.race([ended, delay(POLL_MS, false)]))) {
    // Ending the command would leave the build running. Dropping the index is what abandons it.
    if (job.signal.aborted && mayDrop)
      dropped ||=
        (await unless(
          ['IndexNotFound'],
          send(
            documentOf([
              ['dropIndexes', stringOf(target.collection)],
              ['index', arrayOf(specs.map((spec) => stringOf(readIndex(spec).name)))],
            ]),
          ),
        )) !== undefined;
    else await meanwhile?.();
  }
  await building.catch((error: unknown) => {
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

export async function buildIndex(job: Job, site: WriteTarget, spec: BsonDocument): Promise<void> {
  const { driver, target } = site;
  const { name, key } = readIndex(spec);
  // A stop drops the index by its name, which therefore must not be another's.
  const existing = await unless(
    ['Unauthorized'],
    operate(driver, { signal: job.signal, fromPrimary: true }, (scope) => readIndexes(scope, target)),
  );
  const namesake = existing?.find((index) => index.name === name);
  if (namesake)
    throw new SextantError('IndexExists', `There is an index named ${name} already.`, {
      hint: sameValue(namesake.key, key)
        ? 'It has the same keys. To change its options, drop it first.'
        : 'Give this one another name.',
    });
  await createIndexes(job, site, [spec], {
    mayDrop: existing !== undefined,
    meanwhile: () => reportProgress(job, site, name),
  });
}
