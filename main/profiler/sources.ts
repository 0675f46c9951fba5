// A profile comes from every member's `system.profile`, or from a mongod log.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { ProfileFilter, ProfileView } from '../../shared/contract/profiler';
import { SextantError, type ErrorData } from '../../shared/errors';
import { bsonFromText } from '../../shared/import/json-to-bson';
import { limits } from '../../shared/limits';
import { plural } from '../../shared/quantities';
import type { DatabaseTarget } from '../../shared/query/target';
import type { LiveConnection } from '../core/connections/live-connection';
import { describeError } from '../core/errors/describe-error';
import { FileBytes } from '../core/files/file-bytes';
import type { LongWaits } from '../core/operations/long-waits';
import { ProfileEntries } from './entries';
import { MemberTail, type TailListener } from './member-tail';

const NEW_MEMBERS_MS = 1000;
/** A page that shows the list asks for it more often than this. */
const SHOWN_MS = 3000;
const NEWLINE = 10;

export class ProfileSource {
  readonly entries: ProfileEntries = new ProfileEntries();
  readonly #lifetime: AbortController = new AbortController();
  /** The notes are kept by subject, so that one can be withdrawn. */
  readonly #notes: Map<string, string> = new Map();
  #progress: number | undefined;
  #error: ErrorData | undefined;
  #viewedAt: number = Date.now();

  view(filter: ProfileFilter): ProfileView {
    this.#viewedAt = Date.now();
    const view = this.entries.view(filter);
    return {
      ...view,
      notes: [...new Set(this.#notes.values()), ...view.notes],
      progress: this.#progress,
      error: this.#error,
    };
  }

  close(): void {
    this.#lifetime.abort();
  }

  /** Members that come up later are followed from then on. */
  async follow(link: LiveConnection, target: DatabaseTarget, waits: LongWaits): Promise<void> {
    const followed = new Set<string>();
    const { signal } = this.#lifetime;
    const listener: TailListener = {
      isShown: () => Date.now() - this.#viewedAt < SHOWN_MS,
      entry: (record, address) => this.entries.add(record, address),
      note: (subject, text) => (text ? this.#notes.set(subject, text) : this.#notes.delete(subject)),
    };
    while (!signal.aborted) {
      for (const { address } of link.status.state === 'connected' ? link.members.list() : []) {
        if (!followed.has(address)) void new MemberTail(link, target, address, waits, listener).follow(signal);
        followed.add(address);
      }
      await delay(NEW_MEMBERS_MS, undefined, { ref: false });
    }
  }

  async read(path: string): Promise<void> {
    let rest: Buffer = Buffer.of();
    let broken: number = 0;
    let structured: boolean = false;
    const take = (line: Buffer): void => {
      // A syslog or Docker prefix may stand before the JSON.
      const start = line.indexOf('{"t":');
      structured ||= start >= 0;
      if (start < 0 || !line.includes('"Slow query"')) return;
      try {
        this.entries.add(new Uint8Array(bsonFromText(line.subarray(start))), '');
      } catch {
        this.#notes.set('broken', `${plural(++broken, 'line')} could not be read.`);
      }
    };
    this.#progress = 0;
    try {
      const file = await FileBytes.open(path);
      for await (const piece of (await import('../import/encoding')).asUtf8(file.read(), undefined, () => undefined)) {
        if (this.#lifetime.signal.aborted) return;
        rest = Buffer.concat([rest.length > limits.logLineChars ? Buffer.of() : rest, piece]);
        for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
          take(rest.subarray(0, end));
          rest = rest.subarray(end + 1);
        }
        this.#progress = file.progress;
        await nextTurn();
      }
      take(rest);
      if (!structured)
        throw new SextantError(
          'UnreadableFile',
          'This is not a mongod log in the JSON form that servers have written since 4.4.',
        );
    } catch (error) {
      this.#error = describeError(error);
    } finally {
      this.#progress = undefined;
    }
  }
}
