import type { WritePermit } from '../core/operations/write-permit';
import { MongoServerError } from 'mongodb';
import { SextantError } from '../../shared/errors';
import {
  afterChange,
  beforeChange,
  afterKeeping,
  settingsToRestore,
  sameLevel,
  wasSetByOthers,
  withoutDatabase,
  type ChangedSettings,
  type ProfiledPlace,
  type ProfileLevel,
} from '../../shared/profiler/changed-settings';
import type { DatabaseTarget } from '../../shared/query/target';
import { SerialQueue } from '../core/async/serial-queue';
import { Signal } from '../core/async/signal';
import type { Driver } from '../core/client/driver';
import type { MemberClients } from '../core/connections/member-clients';
import { describeError } from '../core/errors/describe-error';
import { UNCANCELLED } from '../core/operations/operation';
import type { StoredFile } from '../core/storage/stored-file';
import { readProcessId, readSettings, writeSettings } from './settings';

/** One database on one server process. */
interface LevelChange extends ProfiledPlace {
  processId: string;
}

interface TrackedDatabase {
  target: DatabaseTarget;
  /** The clients are kept here because a connection that is closing no longer hands them out. */
  members: MemberClients;
  /** The level was changed before this connection was opened, so it is put back only when the user says so. */
  leftOver: boolean;
  /** This promise settles when the last change that was asked for has ended. */
  setting?: Promise<unknown>;
}

const keyOf = ({ connectionId, database }: DatabaseTarget): string => `${connectionId} ${database}`;

async function processIdOf(driver: Driver, { connectionId, address }: ProfiledPlace): Promise<string> {
  return (await readProcessId(driver)) ?? `${connectionId} ${address}`;
}

/** Works on all members at once, so that one that is down does not use up the others' time. */
async function onEach<T extends ProfiledPlace>(
  places: readonly T[],
  verb: string,
  work: (place: T) => Promise<unknown>,
): Promise<void> {
  const outcomes = await Promise.allSettled(places.map(work));
  const failure = outcomes.find((outcome) => outcome.status === 'rejected');
  if (!failure) return;
  const failed = places.filter((_, index) => outcomes[index]?.status === 'rejected').map(({ address }) => address);
  const { message, hint } = describeError(failure.reason);
  throw new SextantError('ProfilerNotSet', `The level was not ${verb} on ${failed.join(', ')}. ${message}`, { hint });
}

/** Sets profiling levels. What each member had is on disk before it is changed, so that it can be put back after a crash. */
export class ProfilerLevels {
  readonly changed: Signal = new Signal();
  readonly #known: Map<string, TrackedDatabase> = new Map();
  readonly #queuesByAddress: Map<string, SerialQueue> = new Map();

  /** The file holds the changes by the id of the server's process. */
  constructor(private readonly file: StoredFile<Record<string, ChangedSettings>>) {}

  /** Returns the databases of open connections that are not as they were found. */
  list(): DatabaseTarget[] {
    return Array.from(this.#known.values(), ({ target }) => target).filter(
      (target) => this.#changesOf(target).length > 0,
    );
  }

  set(
    members: MemberClients,
    target: DatabaseTarget,
    addresses: readonly string[],
    wanted: ProfileLevel,
    permit: WritePermit,
  ): Promise<void> {
    const places = addresses.map((address) => ({ ...target, address }));
    const setting = onEach(places, 'set', (place) =>
      this.#onMember(members, place, async (driver) => {
        const processId = await processIdOf(driver, place);
        const current = await readSettings(driver, place.database, UNCANCELLED);
        await this.#apply(driver, { ...place, processId }, current, wanted, permit);
      }),
    );
    this.#known.set(keyOf(target), { target, members, leftOver: false, setting: setting.catch(() => undefined) });
    return setting;
  }

  /**
   * Returns the members on which someone else has changed a setting since, which is left as they set it. The consent
   * to change a level covers putting it back, even if the connection has been made read-only since.
   */
  async restore(members: MemberClients, target: DatabaseTarget): Promise<string[]> {
    const setByOthers: string[] = [];
    await onEach(this.#changesOf(target), 'restored', (change) =>
      this.#whereInForce(members, change, async (driver, settings, current) => {
        if (wasSetByOthers(settings, change.database, current)) setByOthers.push(change.address);
        const wanted = settingsToRestore(settings, change.database, current);
        if (!sameLevel(wanted, current)) await this.#apply(driver, change, current, wanted, undefined);
        await this.#forget(change);
      }),
    );
    return setByOthers;
  }

  async keep(target: DatabaseTarget): Promise<void> {
    for (const { processId, database } of this.#changesOf(target))
      await this.#save(processId, (settings) => settings && afterKeeping(settings, database));
  }

  /** Finds the changes that an earlier run did not put back, and returns each database once for an open connection. */
  async findLeftOver(members: MemberClients, connectionId: string): Promise<DatabaseTarget[]> {
    const changes = this.#changesOf({ connectionId }).filter(
      (change) => members.has(change.address) && !this.#known.has(keyOf(change)),
    );
    const targets = new Map(changes.map(({ database }) => [database, { connectionId, database }]));
    // A member that cannot be asked may still have the change, so its record stays.
    await Promise.allSettled(
      changes.map((change) =>
        this.#whereInForce(members, change, async (_, settings, current) => {
          if (sameLevel(settingsToRestore(settings, change.database, current), current)) await this.#forget(change);
        }),
      ),
    );
    const leftOver = [...targets.values()].filter(
      (target) => this.#changesOf(target).length > 0 && !this.#known.has(keyOf(target)),
    );
    for (const target of leftOver) this.#known.set(keyOf(target), { target, members, leftOver: true });
    this.changed.emit();
    return leftOver;
  }

  /**
   * Call this for a connection that is closing. What cannot be put back stays on disk, and is offered when it next
   * opens.
   */
  async restoreAll(connectionId: string): Promise<void> {
    const closing = [...this.#known.values()].filter(({ target }) => target.connectionId === connectionId);
    for (const { target } of closing) this.#known.delete(keyOf(target));
    this.changed.emit();
    await Promise.allSettled(
      closing
        .filter(({ leftOver }) => !leftOver)
        .map(async ({ members, target, setting }) => {
          await setting;
          await this.restore(members, target);
        }),
    );
  }

  #changesOf({ connectionId, database }: { connectionId: string; database?: string }): LevelChange[] {
    return Object.entries(this.file.value).flatMap(([processId, { databases }]) =>
      databases
        .filter((entry) => entry.connectionId === connectionId && entry.database === (database ?? entry.database))
        .map((entry) => ({ processId, connectionId, address: entry.address, database: entry.database })),
    );
  }

  /** Changes to one member take turns, because each reads the threshold that the one before has set. */
  #onMember(
    members: MemberClients,
    { address }: ProfiledPlace,
    work: (driver: Driver) => Promise<void>,
  ): Promise<void> {
    const turns = this.#queuesByAddress.get(address) ?? new SerialQueue();
    this.#queuesByAddress.set(address, turns);
    return turns.run(() => members.use(address, work));
  }

  /** A member that has restarted has lost the change, which is then forgotten. */
  #whereInForce(
    members: MemberClients,
    change: LevelChange,
    work: (driver: Driver, settings: ChangedSettings, current: ProfileLevel) => Promise<void>,
  ): Promise<void> {
    return this.#onMember(members, change, async (driver) => {
      if ((await processIdOf(driver, change)) !== change.processId) return this.#forget(change);
      const current = await readSettings(driver, change.database, UNCANCELLED);
      const settings = this.file.value[change.processId];
      if (settings?.databases.some(({ database }) => database === change.database))
        await work(driver, settings, current);
    });
  }

  async #apply(
    driver: Driver,
    { processId, ...place }: LevelChange,
    current: ProfileLevel,
    wanted: ProfileLevel,
    permit: WritePermit | undefined,
  ): Promise<void> {
    const earlier = this.file.value[processId];
    const takeBack = (): Promise<void> => this.#save(processId, () => earlier).catch(() => undefined);
    try {
      await this.#save(processId, (settings) => beforeChange(settings, place, current, wanted));
    } catch (error) {
      await takeBack();
      // Putting a level back is safe without the new record, and must not wait for a full disk.
      if (permit) throw error;
    }
    try {
      await writeSettings(driver, place.database, wanted, permit);
    } catch (error) {
      if (error instanceof MongoServerError) await takeBack();
      throw error;
    }
    // The first record is enough to restore from, so failing to narrow it is no failure of the change.
    await this.#save(processId, (settings) => settings && afterChange(settings, place.database, wanted)).catch(
      () => undefined,
    );
  }

  /** A record that cannot be removed from the disk is checked against the server before it is used again. */
  async #forget({ processId, database }: LevelChange): Promise<void> {
    await this.#save(processId, (settings) => settings && withoutDatabase(settings, database)).catch(() => undefined);
  }

  #save(
    processId: string,
    change: (settings: ChangedSettings | undefined) => ChangedSettings | undefined,
  ): Promise<void> {
    const { [processId]: earlier, ...others } = this.file.value;
    const settings = change(earlier);
    return this.file.set(settings ? { ...others, [processId]: settings } : others).finally(() => this.changed.emit());
  }
}
