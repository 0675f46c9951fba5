// Where a profile comes from: every member's `system.profile`, or a mongod log.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { DatabaseTarget } from '../../shared/contract/common';
import type { ProfileFilter, ProfileView } from '../../shared/contract/profiler';
import { SextantError, type ErrorData } from '../../shared/errors';
import { bsonFromText } from '../../shared/import/json-to-bson';
import { limits } from '../../shared/limits';
import { plural } from '../../shared/quantities';
import type { Link } from '../connections/link';
import { FileBytes } from '../import/file-bytes';
import { describeError } from '../operations/describe-error';
import { Tail } from '../operations/tail';
import { ProfileEntries } from './entries';

const RETRY_MS = 1000;
const BACKLOG = 10_000;
const SLICE = 200;
const NEWLINE = 10;

export class ProfileSource {
  readonly entries: ProfileEntries = new ProfileEntries();
  readonly #lifetime: AbortController = new AbortController();
  /** By what each is about, so that one can be withdrawn. */
  readonly #notes: Map<string, string> = new Map();
  #progress: number | undefined;
  #error: ErrorData | undefined;

  view(filter: ProfileFilter): ProfileView {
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
  async follow(link: Link, target: DatabaseTarget): Promise<void> {
    const followed = new Set<string>();
    while (!this.#lifetime.signal.aborted) {
      for (const { address } of link.status.state === 'connected' ? link.members.list() : []) {
        if (!followed.has(address)) void this.#followMember(link, target, address);
        followed.add(address);
      }
      await delay(RETRY_MS, undefined, { ref: false });
    }
  }

  async #followMember(link: Link, target: DatabaseTarget, address: string): Promise<void> {
    const { signal } = this.#lifetime;
    const tail = new Tail({ ...target, collection: 'system.profile' }, {}, BACKLOG);
    let gaps = 0;
    while (!signal.aborted) {
      try {
        const { documents, gap } = await link.members.use(address, (driver) => tail.next(driver, signal));
        this.#notes.delete(address);
        if (gap)
          this.#notes.set(
            `gap ${address}`,
            `system.profile on ${address} was overwritten faster than it could be read ${plural(++gaps, 'time')}, so entries are missing.`,
          );
        for (const [index, record] of documents.entries()) {
          this.entries.add(record, address);
          if (index % SLICE === SLICE - 1) await nextTurn();
        }
      } catch (error) {
        const { message, codeName } = describeError(error);
        this.#notes.set(address, codeName === 'Unauthorized' ? message : `${address} cannot be read: ${message}`);
        await delay(RETRY_MS * (codeName === 'Unauthorized' ? 30 : 1), undefined, { ref: false });
      }
    }
    await tail.close();
  }

  async read(path: string): Promise<void> {
    let [rest, broken, structured]: [Buffer, number, boolean] = [Buffer.of(), 0, false];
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
