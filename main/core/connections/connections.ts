import { PLAYGROUND_ID, PLAYGROUND_NAME } from '../../../shared/connections/identity';
import type { Secrets } from '../../../shared/connections/secret-names';
import { parseUri } from '../../../shared/connections/uri';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { checkWritable } from '../../../shared/policy/policy';
import { Signal } from '../async/signal';
import type { Driver } from '../client/driver';
import type { ReachedServers } from '../storage/reached-servers';
import type { StoredFile } from '../storage/stored-file';
import { LiveConnection } from './live-connection';
import type { PlaygroundServer } from './playground-server';
import type { Policies } from './policies';
import type { SavedConnections } from './saved-connections';
import { SharedServers } from './shared-servers';

type DisconnectCleanUp = (connectionId: string) => Promise<unknown> | undefined;

/** Holds every connection, saved or built in, together with its live side. */
export class Connections {
  readonly changed: Signal = new Signal();
  readonly sharedServers: SharedServers;
  readonly #live: Map<string, LiveConnection> = new Map();
  readonly #cleanUps: DisconnectCleanUp[] = [];

  constructor(
    readonly saved: SavedConnections,
    readonly playground: PlaygroundServer,
    readonly policies: Policies,
    reached: StoredFile<ReachedServers>,
  ) {
    this.sharedServers = new SharedServers(saved, policies, reached);
    this.sharedServers.changed.listen(() => this.changed.emit());
    policies.file.changed.listen(() => this.changed.emit());
    saved.file.changed.listen(() => this.changed.emit());
  }

  /**
   * Registers work to be ended before any connection closes, which each does when the app quits. The client is still
   * open meanwhile, but it waits only a few seconds.
   */
  beforeDisconnect(cleanUp: DisconnectCleanUp): void {
    this.#cleanUps.push(cleanUp);
  }

  list(): ConnectionInfo[] {
    const saved = this.saved.file.value.map(({ sealed, secretNames, ...connection }) => ({
      ...connection,
      stored: sealed ? secretNames : [],
      asks: sealed ? [] : secretNames,
    }));
    const playground = {
      id: PLAYGROUND_ID,
      name: PLAYGROUND_NAME,
      color: 'teal' as const,
      uri: '',
      stored: [],
      asks: [],
    };
    return [...saved, playground].map((connection) => ({
      ...connection,
      status: this.live(connection.id).status,
      policy: this.policies.of(connection.id),
      reached: this.sharedServers.reachedBy(connection.id),
      notice: this.sharedServers.noticeOf(connection.id),
    }));
  }

  live(id: string): LiveConnection {
    let connection = this.#live.get(id);
    if (!connection) {
      if (id !== PLAYGROUND_ID) this.saved.get(id);
      connection = new LiveConnection(
        () => this.changed.emit(),
        () => this.policies.of(id),
        () => Promise.all(this.#cleanUps.map(async (cleanUp) => cleanUp(id))),
        (parts, reached) => this.sharedServers.connected(id, parts, reached),
      );
      this.#live.set(id, connection);
    }
    return connection;
  }

  driver(id: string): Driver {
    return this.live(id).driver;
  }

  /**
   * Returns the hosts that the open client went to, even if the connection has been edited since. The playground goes
   * by its id, because its ports may change.
   */
  hostsOf(id: string): string {
    return id === PLAYGROUND_ID ? id : this.live(id).tried.hosts;
  }

  connect(id: string, secrets?: Secrets): Promise<void> {
    return this.live(id).open(async (report) =>
      id === PLAYGROUND_ID ? parseUri(await this.playground.start(report)) : this.saved.uriWithSecrets(id, secrets),
    );
  }

  async disconnect(id: string): Promise<void> {
    const closed = this.live(id).close();
    await Promise.all([closed, id === PLAYGROUND_ID && this.playground.stop(closed)]);
  }

  async remove(id: string): Promise<void> {
    const connection = this.live(id);
    // The connection goes first: if it stayed and its protection went, it would be writable.
    await this.saved.remove(id);
    await connection.close();
    this.#live.delete(id);
    // A policy that stays behind belongs to no connection, and does no harm.
    await Promise.all([this.policies.remove(id).catch(() => undefined), this.sharedServers.forget(id)]);
  }

  resetPlayground(afterErasing: () => Promise<void>): Promise<void> {
    checkWritable(this.policies.of(PLAYGROUND_ID), true);
    return this.live(PLAYGROUND_ID).open(async (report) => {
      report('Removing the old data');
      await this.playground.erase();
      await afterErasing();
      return parseUri(await this.playground.start(report));
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.#live.keys()].map((id) => this.disconnect(id)));
  }
}
