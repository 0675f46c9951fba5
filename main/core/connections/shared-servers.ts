import { seedsOf } from '../../../shared/connections/addresses';
import { PLAYGROUND_ID, PLAYGROUND_NAME } from '../../../shared/connections/identity';
import type { UriParts } from '../../../shared/connections/uri';
import {
  describeSharedProtection,
  protectedConnectionsTo,
  sameProtection,
  withProtectionOf,
  type KnownConnection,
} from '../../../shared/policy/same-deployment';
import { Signal } from '../async/signal';
import type { ReachedServers } from '../storage/reached-servers';
import type { StoredFile } from '../storage/stored-file';
import type { Policies } from './policies';
import type { SavedConnections } from './saved-connections';

/**
 * Finds the connections that have a server in common with a new one. Two strings do not always show that: they may
 * name different members, or one server by two names. So the servers that each connection reaches are remembered.
 */
export class SharedServers {
  readonly changed: Signal = new Signal();
  readonly #notices: Map<string, string> = new Map();

  constructor(
    private readonly saved: SavedConnections,
    private readonly policies: Policies,
    private readonly file: StoredFile<ReachedServers>,
  ) {}

  known(): KnownConnection[] {
    const playground = { id: PLAYGROUND_ID, name: PLAYGROUND_NAME, uri: '' };
    return [...this.saved.file.value, playground].map(({ id, name, uri }) => ({
      id,
      name,
      uri,
      reached: this.reachedBy(id),
      policy: this.policies.of(id),
    }));
  }

  reachedBy(id: string): string[] {
    return this.file.value[id] ?? [];
  }

  /** Returns the sentence that says why the connection has a protection that nobody gave it. */
  noticeOf(id: string): string | undefined {
    return this.#notices.get(id);
  }

  addNotice(id: string, protectedOthers: readonly KnownConnection[]): void {
    const { name } = this.saved.get(id);
    this.#notices.set(
      id,
      `${name} has a server in common with ${describeSharedProtection(protectedOthers)}, so it has that protection too.`,
    );
    this.changed.emit();
  }

  dropNotice(id: string): void {
    if (this.#notices.delete(id)) this.changed.emit();
  }

  /** Call this for a connection that is new, or that now names other servers. */
  markNeverConnected(id: string): Promise<void> {
    return this.#record(id, []);
  }

  forget(id: string): Promise<void> {
    this.#notices.delete(id);
    return this.#record(id, undefined);
  }

  /** Call this before the connection can be used. It rejects if an inherited protection cannot be stored. */
  async connected(id: string, parts: UriParts, reached: string[]): Promise<void> {
    if (this.file.value[id]?.length === 0) await this.#inherit(id, parts, reached);
    if (reached.join() !== this.reachedBy(id).join()) void this.#record(id, reached);
  }

  async #inherit(id: string, parts: UriParts, reached: readonly string[]): Promise<void> {
    const others = this.known().filter((other) => other.id !== id);
    // The protected connections that the URI reveals were taken into account when it was saved, and the user may have
    // overruled them.
    const evident = protectedConnectionsTo(seedsOf(parts), others);
    const found = protectedConnectionsTo(reached, others).filter((other) => !evident.includes(other));
    const own = this.policies.of(id);
    const due = withProtectionOf(found, own);
    if (sameProtection(due, own)) return;
    await this.policies.change(id, due);
    this.addNotice(id, found);
  }

  /** This never rejects, because a disk that refuses these notes must not keep anyone from connecting. */
  async #record(id: string, reached: string[] | undefined): Promise<void> {
    const others = Object.entries(this.file.value).filter(([other]) => other !== id);
    const stored = this.file.set(Object.fromEntries(reached ? [...others, [id, reached]] : others));
    this.changed.emit();
    await stored.catch(() => undefined);
  }
}
