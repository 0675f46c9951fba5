// This file causes faults in the playground's members, and in no other server.
import { MongoClient, type Document } from 'mongodb';
import { directTo, formatUri, parseUri } from '../../shared/connections/uri';
import type { FaultState } from '../../shared/contract/lab';
import { SextantError } from '../../shared/errors';
import type { Fault } from '../../shared/lab/scenarios';
import { limits } from '../../shared/limits';
import type { MemberProcess } from '../playground/member-process';
import type { Playground } from '../playground/playground';

export const LAB_APP_NAME = 'Sextant lab';

const SLOWED = ['find', 'aggregate', 'getMore', 'update', 'ping'];
const STEP_DOWN_SECONDS = 15;

export class Faults {
  /** The slowness is set in these processes, and ends with them. */
  #slow: { ms: number; members: readonly MemberProcess[] } = { ms: 0, members: [] };

  constructor(
    private readonly playground: Playground,
    private readonly onChange: () => void,
  ) {}

  get state(): FaultState {
    const { members } = this.playground;
    return {
      members: members.map(({ address, state }) => ({ address, state })),
      slowMs: this.#slow.members === members ? this.#slow.ms : 0,
    };
  }

  /** Throws unless this process runs the playground. */
  members(): readonly MemberProcess[] {
    this.playground.uri();
    if (!this.playground.borrowed) return this.playground.members;
    throw new SextantError(
      'PlaygroundInUse',
      'Another process runs this playground, so its members are not Sextant’s to stop.',
      { hint: 'Stop "sextant playground", and connect again.' },
    );
  }

  async inject({ name, address, delayMs = 0 }: Fault): Promise<void> {
    const members = this.members();
    const named = members.find((member) => member.address === address);
    if (address !== undefined && !named)
      throw new SextantError('InvalidRequest', `${address} is not a member of the playground.`);
    try {
      if (name === 'slow') await this.#slowDown(members, delayMs);
      else if (name === 'restart') await this.#mend(named ? [named] : members);
      else if (name === 'stepDown') await this.#command(await this.#primary(), { replSetStepDown: STEP_DOWN_SECONDS });
      else if (name === 'kill') await (named ?? (await this.#primary())).kill();
      else await (named ?? (await this.#primary())).freeze(limits.freezeMs, this.onChange);
    } finally {
      this.onChange();
    }
  }

  async #mend(members: readonly MemberProcess[]): Promise<void> {
    const harmed = members.filter(({ state }) => state !== 'running');
    await Promise.all(harmed.map((member) => member.revive()));
    // A member may have missed a change to the slowness while it was down.
    for (const member of harmed) await this.#command(member, failPoint(this.state.slowMs)).catch(() => undefined);
  }

  async #slowDown(members: readonly MemberProcess[], ms: number): Promise<void> {
    await Promise.all(
      members.filter(({ state }) => state === 'running').map((member) => this.#command(member, failPoint(ms))),
    );
    this.#slow = { ms, members };
  }

  async #primary(): Promise<MemberProcess> {
    for (const member of this.members().filter(({ state }) => state === 'running'))
      if ((await this.#command(member, { hello: 1 })).isWritablePrimary) return member;
    throw new SextantError('NoPrimary', 'The playground has no primary just now.');
  }

  /** The command goes through a client of its own, which the fault does not touch and no graph shows. */
  async #command({ address }: MemberProcess, command: Document): Promise<Document> {
    const client = new MongoClient(formatUri(directTo(parseUri(this.playground.uri()), address)), {
      serverSelectionTimeoutMS: limits.connectMs,
    });
    try {
      return await client.db('admin').command(command);
    } finally {
      await client.close();
    }
  }
}

function failPoint(blockTimeMS: number): Document {
  const data = { failCommands: SLOWED, blockConnection: true, blockTimeMS, appName: LAB_APP_NAME };
  return { configureFailPoint: 'failCommand', mode: blockTimeMS > 0 ? 'alwaysOn' : 'off', data };
}
