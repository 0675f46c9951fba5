import { randomBytes } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { z } from 'zod';
import { messageOf, SextantError } from '../../shared/errors';
import { resolveMongod } from '../binaries/mongod';
import type { ReportProgress } from '../binaries/resolve';
import { SerialQueue } from '../core/async/serial-queue';
import { freePorts } from '../core/child-processes/ports';
import { isAlive, waitFor } from '../core/child-processes/wait';
import { retryWhileInUse } from '../core/platform/file-in-use';
import { StoredFile } from '../core/storage/stored-file';
import { MemberProcess } from './member-process';
import { pidInLockFile, versionOfData } from './mongod';
import { formReplicaSet, SET_NAME, uriOf } from './replica-set';
import { seedShop } from './shop';

const playgroundState = z.strictObject({
  ports: z.array(z.int()).length(3),
  password: z.string(),
  key: z.string(),
  seeded: z.boolean(),
});
type PlaygroundState = z.infer<typeof playgroundState>;

const FIRST_CHOICE_PORTS = [0, 0, 0];
const MEMBER_ARGS = ['--replSet', SET_NAME, '--wiredTigerCacheSizeGB', '0.25', '--oplogSize', '200'];
const PREVIOUS_RUN_MS = 20_000;

/** Says whether a server at this URI accepts its login. */
export async function acceptsLogin(uri: string): Promise<boolean> {
  const client = new MongoClient(uri, { serverSelectionTimeoutMS: 3000, readPreference: 'nearest' });
  try {
    return !!(await client.connect());
  } catch {
    return false;
  } finally {
    await client.close();
  }
}

/** A three-member replica set on loopback with sample data, kept in one folder between runs. */
export class Playground {
  #members: readonly MemberProcess[] = [];
  #uri: string | undefined;
  /** Starting, stopping and erasing take turns. */
  readonly #queue: SerialQueue = new SerialQueue();

  constructor(private readonly dir: string) {}

  uri(): string {
    if (!this.#uri) throw new SextantError('NotConnected', 'The playground is not running.');
    return this.#uri;
  }

  get members(): readonly MemberProcess[] {
    return this.#members;
  }

  /** This is true when another process of the same profile runs the members. */
  get borrowed(): boolean {
    return this.#uri !== undefined && this.#members.length === 0;
  }

  start(report: ReportProgress): Promise<string> {
    return this.#queue.run(async () => {
      if (this.#uri && this.#members.length > 0 && this.#members.every(({ state }) => state === 'running'))
        return this.#uri;
      await this.#stop();
      try {
        this.#uri = await this.#start(report);
        return this.#uri;
      } catch (error) {
        await this.#stop();
        if (error instanceof SextantError) throw error;
        throw new SextantError('PlaygroundFailed', `The playground did not start. ${messageOf(error)}`, {
          hint: 'Try again, or reset the playground from its menu.',
        });
      }
    });
  }

  /** `after` is awaited first, so that clients can close while the server is still up. */
  stop(after?: Promise<void>): Promise<void> {
    return this.#queue.run(async () => {
      await after;
      await this.#stop();
    });
  }

  erase(): Promise<void> {
    return this.#queue.run(async () => {
      const { value } = await this.#openState();
      if (await this.#runsElsewhere(value)) {
        throw new SextantError('PlaygroundInUse', 'Another process is running this playground.', {
          hint: 'Stop "sextant playground" first, then reset it.',
        });
      }
      await this.#stop();
      await retryWhileInUse(() => rm(this.dir, { recursive: true, force: true }));
    });
  }

  #openState(): Promise<StoredFile<PlaygroundState>> {
    const password = randomBytes(18).toString('hex');
    const key = randomBytes(48).toString('hex');
    const empty = { ports: FIRST_CHOICE_PORTS, password, key, seeded: false };
    return StoredFile.open(join(this.dir, 'playground.json'), { version: 1, schema: playgroundState, empty });
  }

  #memberDir(index: number): string {
    return join(this.dir, `member-${index + 1}`);
  }

  async #runsElsewhere(state: PlaygroundState): Promise<boolean> {
    const owner = Number(await readFile(join(this.dir, 'owner.pid'), 'utf8').catch(() => '0'));
    return owner !== process.pid && isAlive(owner) && state.seeded && acceptsLogin(uriOf(state));
  }

  async #start(report: ReportProgress): Promise<string> {
    const file = await this.#openState();
    if (file.notice) throw new Error(file.notice);
    if (await this.#runsElsewhere(file.value)) return uriOf(file.value);
    const executable = await resolveMongod(report, await versionOfData(this.#memberDir(0)));
    report('Starting three mongod processes');
    // The members of a killed run may still be shutting down. If an id belongs to another program by now, mongod's own
    // lock decides.
    const holders = await Promise.all(file.value.ports.map((_, index) => pidInLockFile(this.#memberDir(index))));
    await waitFor('the previous run to stop', () => !holders.some(isAlive), PREVIOUS_RUN_MS).catch(() => undefined);
    await file.set({ ...file.value, ports: await freePorts(file.value.ports) });
    await this.#startMembers(executable, file.value);
    report('Electing a primary');
    await formReplicaSet(file.value);
    if (!file.value.seeded) {
      report('Generating the shop database');
      await seedShop(uriOf(file.value));
      await file.set({ ...file.value, seeded: true });
    }
    return uriOf(file.value);
  }

  async #startMembers(executable: string, { ports, key }: PlaygroundState): Promise<void> {
    const keyFile = join(this.dir, 'members.key');
    await writeFile(keyFile, key, { mode: 0o600 });
    const args = [...MEMBER_ARGS, '--keyFile', keyFile];
    this.#members = ports.map((port, index) => new MemberProcess(executable, this.#memberDir(index), port, args));
    const starts = await Promise.allSettled(this.#members.map((member) => member.revive()));
    for (const start of starts) if (start.status === 'rejected') throw start.reason;
    await writeFile(join(this.dir, 'owner.pid'), String(process.pid));
  }

  async #stop(): Promise<void> {
    const members = this.#members;
    this.#members = [];
    this.#uri = undefined;
    await Promise.all(members.map((member) => member.stop()));
  }
}
