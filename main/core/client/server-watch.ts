// This file remembers what the servers of one client have said of themselves. The driver forgets that when it drops a
// server.
import type { MongoClient, ObjectId, ServerDescription, TopologyDescription } from 'mongodb';
import { canonicalAddress, seedsOf } from '../../../shared/connections/addresses';
import type { UriParts } from '../../../shared/connections/uri';
import { Signal } from '../async/signal';

/** The fields of a reply to `hello` that tell who is answering. */
export interface Hello {
  msg?: string;
  setName?: string;
  hosts?: string[];
  passives?: string[];
  isWritablePrimary?: boolean;
  isreplicaset?: boolean;
  saslSupportedMechs?: string[];
  topologyVersion?: { processId: ObjectId };
}

const watches = new WeakMap<MongoClient, ServerWatch>();

export class ServerWatch {
  readonly changed: Signal = new Signal();
  /** The last answer of each address that has ever answered. */
  readonly answers: Map<string, Hello> = new Map();
  /** The address that answered most recently. */
  lastAnswered: string | undefined;
  #topology: TopologyDescription | undefined;
  /** The process that each address had when the driver last had a primary. */
  #processesThen: Map<string, string | undefined> = new Map();

  private constructor(client: MongoClient) {
    client.on('serverHeartbeatSucceeded', ({ connectionId, reply }) => {
      this.answers.set(connectionId, reply);
      this.lastAnswered = connectionId;
    });
    client.on('topologyDescriptionChanged', ({ newDescription }) => this.#observe(newDescription));
    // The driver announces no change while a server goes on failing in the same words, though the reason may differ.
    client.on('serverHeartbeatFailed', () => this.changed.emit());
  }

  /** The first call begins to watch, so make it before the client connects. */
  static of(client: MongoClient): ServerWatch {
    const watch = watches.get(client) ?? new ServerWatch(client);
    watches.set(client, watch);
    return watch;
  }

  get servers(): ServerDescription[] {
    return [...(this.#topology?.servers.values() ?? [])];
  }

  /** A direct connection can use a member that holds no data, too. */
  get hasUsableServer(): boolean {
    const topology = this.#topology;
    return (topology?.type === 'Single' ? topology.hasKnownServers : topology?.hasDataBearingServers) ?? false;
  }

  /** The replica set that the driver insists on: the one that it was given, or else the first that it found. */
  get setName(): string | undefined {
    return this.#topology?.setName ?? undefined;
  }

  /** Returns true if the server has restarted since the driver last accepted a primary. */
  restartedSinceLastPrimary(address: string): boolean {
    return this.#processesThen.has(address) && this.#processesThen.get(address) !== this.#processOf(address);
  }

  #processOf(address: string): string | undefined {
    return this.answers.get(address)?.topologyVersion?.processId.toString();
  }

  #observe(topology: TopologyDescription): void {
    this.#topology = topology;
    if (topology.type === 'ReplicaSetWithPrimary')
      this.#processesThen = new Map([...this.answers.keys()].map((address) => [address, this.#processOf(address)]));
    this.changed.emit();
  }
}

/**
 * Returns every server that a connected client knows of. A process id is the same under any name, until the server
 * restarts.
 */
export function serversReached(client: MongoClient, parts: UriParts): string[] {
  const { servers, answers } = ServerWatch.of(client);
  const addresses = servers.flatMap(({ address, allHosts }) => [address, ...allHosts]);
  const processes = [...answers.values()].flatMap(({ topologyVersion }) => topologyVersion?.processId ?? []);
  const all = [
    ...seedsOf(parts),
    ...addresses.map((address) => canonicalAddress(address, parts)),
    ...processes.map((processId) => `process ${processId.toString()}`),
  ];
  return [...new Set(all)].sort();
}
