import type { DatabaseTarget } from '../../shared/contract/common';
import type { MemberLevel, ProfileLevel } from '../../shared/contract/profiler';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Members } from '../connections/members';
import { describeError } from '../operations/describe-error';
import { operate, UNCANCELLED, type OperationSettings } from '../operations/operation';
import { Signal } from '../signal';

interface Reply {
  was: number;
  slowms: number;
  sampleRate?: number;
  filter?: unknown;
}

interface Changed {
  target: DatabaseTarget;
  /** Kept because a connection that is closing no longer hands it out. */
  members: Members;
  earlier: Map<string, ProfileLevel>;
}

const keyOf = ({ connectionId, database }: DatabaseTarget): string => `${connectionId} ${database}`;

export function readLevels(
  members: Members,
  { database }: DatabaseTarget,
  signal: AbortSignal,
): Promise<MemberLevel[]> {
  if (members.sharded)
    throw new SextantError('NoProfiler', 'A mongos has no profiler.', {
      hint: 'Connect to a shard’s replica set, or open the log of one of its members.',
    });
  return members.each(async (driver) => {
    const reply = (await operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, ({ db, options }) =>
      db(database).command({ profile: -1 }, options),
    )) as Reply;
    return {
      level: reply.was,
      slowMs: reply.slowms,
      partial: (reply.sampleRate ?? 1) < 1 || reply.filter !== undefined,
    };
  });
}

/** Sets profiling levels, and remembers what each member had before the first change. */
export class Levels {
  readonly changed: Signal = new Signal();
  readonly #changed: Map<string, Changed> = new Map();

  list(): DatabaseTarget[] {
    return Array.from(this.#changed.values(), ({ target }) => target);
  }

  async set(
    members: Members,
    target: DatabaseTarget,
    addresses: readonly string[],
    { level, slowMs }: ProfileLevel,
    writes: OperationSettings['writes'],
  ): Promise<void> {
    const entry = this.#changed.get(keyOf(target)) ?? { target, members, earlier: new Map<string, ProfileLevel>() };
    const failures: { address: string; problem: string }[] = [];
    for (const address of addresses) {
      try {
        const { was, slowms } = (await members.use(address, (driver) =>
          operate(driver, { signal: UNCANCELLED, writes }, ({ db, options }) =>
            db(target.database).command({ profile: level, slowms: slowMs }, options),
          ),
        )) as Reply;
        const first = entry.earlier.get(address) ?? { level: was, slowMs: slowms };
        if (first.level === level && first.slowMs === slowMs) entry.earlier.delete(address);
        else entry.earlier.set(address, first);
      } catch (error) {
        failures.push({ address, problem: describeError(error).message });
      }
    }
    if (entry.earlier.size > 0) this.#changed.set(keyOf(target), entry);
    else this.#changed.delete(keyOf(target));
    this.changed.emit();
    if (failures.length > 0)
      throw new SextantError(
        'ProfilerNotSet',
        `The level was not set on ${failures.map(({ address }) => address).join(', ')}. ${failures[0]?.problem}`,
      );
  }

  /** The consent to change a level covers putting it back, even if the connection has been made read-only since. */
  async restore(target: DatabaseTarget): Promise<void> {
    const { members, earlier = [] } = this.#changed.get(keyOf(target)) ?? {};
    const outcomes = await Promise.allSettled(
      [...earlier].map(async ([address, level]) => members && this.set(members, target, [address], level, undefined)),
    );
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
  }

  forget(target: DatabaseTarget): void {
    this.#changed.delete(keyOf(target));
    this.changed.emit();
  }

  /** Last changed first, because the threshold is one for all of a member's databases. */
  async restoreAll(connectionId: string): Promise<void> {
    for (const target of this.list()
      .filter((one) => one.connectionId === connectionId)
      .reverse()) {
      await this.restore(target).catch(() => undefined);
      this.forget(target);
    }
  }
}
