// Decides what a deployment can do, from what it says about itself.

export type TopologyKind = 'standalone' | 'replicaSet' | 'sharded';
export type Product = 'MongoDB' | 'FerretDB' | 'Cosmos DB' | 'DocumentDB' | 'A MongoDB-compatible server';

export interface ServerFacts {
  product: Product;
  /** The version of MongoDB that the server is, or says that it is like. */
  version: string;
  topology: TopologyKind;
}

export type Capability =
  'transactions' | 'changeStreams' | 'profiler' | 'timeSeries' | 'clusteredCollections' | 'changeStreamImages';

export interface Capabilities {
  server: ServerFacts;
  /** Each thing that it cannot do has a sentence here that says why. */
  lacking: Partial<Record<Capability, string>>;
}

/** Says whether a version such as `4.4.2` is `wanted` or later. */
export function isAtLeast(version: string, wanted: string): boolean {
  const own = version.split('.').map((part) => parseInt(part, 10) || 0);
  const difference = wanted
    .split('.')
    .map((part, index) => (own[index] ?? 0) - Number(part))
    .find((step) => step !== 0);
  return (difference ?? 0) >= 0;
}

const sinceVersion: readonly (readonly [Capability, version: string, subject: string])[] = [
  ['timeSeries', '5.0', 'Time series need'],
  ['clusteredCollections', '5.3', 'Clustered collections need'],
  ['changeStreamImages', '6.0', 'Documents from before a change need'],
];

export function capabilitiesFrom(server: ServerFacts): Capabilities {
  const lacking: Capabilities['lacking'] = {};
  for (const [capability, version, subject] of sinceVersion)
    if (!isAtLeast(server.version, version))
      lacking[capability] = `${subject} MongoDB ${version} or later, and this server is ${server.version}.`;
  if (server.topology === 'standalone') {
    lacking.transactions = 'Transactions need a replica set or a sharded cluster, and this server is a standalone.';
    lacking.changeStreams = 'Change streams need a replica set or a sharded cluster, and this server is a standalone.';
  }
  if (server.topology === 'sharded') lacking.profiler = 'The router of a sharded cluster has no profiler.';
  return { server, lacking };
}
