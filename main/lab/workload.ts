// This says what each operation of a workload sends.
import type { Workload } from '../../shared/contract/lab';
import { limits } from '../../shared/limits';
import { limitStage } from '../../shared/pipeline/preview';
import type { Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { operate, type OperationSettings, type Scope } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';
import { permitForOwnClient } from '../core/operations/write-permit';
import { aggregateCursor, readOnlyStages } from '../core/reads/aggregate';
import { findCursor } from '../core/reads/find';

/** Sends one operation of a workload. `caller` numbers the concurrent loops that call it. */
export type Task = (
  driver: Driver,
  settings: OperationSettings & { signal: AbortSignal },
  caller: number,
) => Promise<unknown>;

function readTask(work: (scope: Scope) => Promise<unknown>, target?: Target): Task {
  return (driver, settings) => operate(driver, { ...settings, target }, work);
}

/** A read takes one page, so that it leaves no cursor. Refuses a pipeline that writes. */
export function taskOf(workload: Workload): Task {
  if (workload === 'ping') return readTask(({ db, options }) => db('admin').command({ ping: 1 }, options));
  if (workload === 'write')
    return (driver, settings, caller) =>
      permitForOwnClient(driver).run(settings, ({ db, options }) =>
        db('lab')
          .collection<{ _id: number }>('counters')
          .updateOne({ _id: caller }, { $inc: { n: 1 } }, { ...options, upsert: true }),
      );
  const { target } = workload;
  const page = limits.pageDocuments - 1;
  if ('query' in workload) {
    const open = findCursor(target, { ...workload.query, limit: Math.min(workload.query.limit ?? page, page) });
    return readTask((scope) => readOnce(open(scope)), target);
  }
  const stages = [...readOnlyStages(target, workload.aggregation), limitStage(page)];
  return readTask(
    (scope) => readOnce(aggregateCursor(scope, target, stages, workload.aggregation, RAW_BATCHES)),
    target,
  );
}
