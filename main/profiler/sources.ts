// A profile comes from every member's `system.profile`, or from a mongod log.
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { BsonNode } from '../../shared/bson/node';
import type { ProfileFilter, ProfileView } from '../../shared/contract/profiler';
import type { ErrorData } from '../../shared/errors';
import { plural } from '../../shared/quantities';
import type { DatabaseTarget } from '../../shared/query/target';
import type { LiveConnection } from '../core/connections/live-connection';
import { describeError } from '../core/errors/describe-error';
import type { LongWaits } from '../core/operations/long-waits';
import { ProfileEntries } from './entries';
import { MemberTail, type TailListener } from './member-tail';
import { readSlowQueries } from './server-log';

const NEW_MEMBERS_MS = 1000;
/** A page that shows the list asks for it more often than this. */
const SHOWN_MS = 3000;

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
    let broken = 0;
    this.#progress = 0;
    try {
      for await (const piece of readSlowQueries(path, this.#lifetime.signal)) {
        broken += piece.broken;
        for (const { start, end } of BsonNode.sequence(piece.entries)) {
          try {
            this.entries.add(piece.entries.slice(start, end), '');
          } catch {
            broken++;
          }
        }
        if (broken > 0) this.#notes.set('broken', `${plural(broken, 'line')} could not be read.`);
        this.#progress = piece.progress;
        await nextTurn();
      }
    } catch (error) {
      this.#error = describeError(error);
    } finally {
      this.#progress = undefined;
    }
  }
}
