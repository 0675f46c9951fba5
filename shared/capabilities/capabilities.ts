// This file decides what a deployment can do, from what it says about itself.
import type { Privilege } from './privileges';

export type DeploymentKind = 'standalone' | 'replicaSet' | 'sharded';
export type ServerProduct = 'MongoDB' | 'FerretDB' | 'Cosmos DB' | 'DocumentDB' | 'A MongoDB-compatible server';

export interface ServerFacts {
  product: ServerProduct;
  /** The version of MongoDB that the server is, or says that it is like. */
  version: string;
  topology: DeploymentKind;
}

/**
 * The releases that brought each capability. Where several are listed, each holds for its own series of patches, and
 * the last one for every later release.
 */
const releases = {
  timeSeries: { since: ['5.0'], subject: 'Time series need' },
  clusteredCollections: { since: ['5.3'], subject: 'Clustered collections need' },
  changeStreamImages: { since: ['6.0'], subject: 'Documents from before a change need' },
  getField: { since: ['5.0'], subject: '$getField needs' },
  documentsStage: { since: ['5.1'], subject: '$documents needs' },
  pipelineVariables: { since: ['5.0'], subject: 'A pipeline’s variables need' },
  lookupByFieldsAndPipeline: { since: ['5.0'], subject: 'A $lookup with both fields and a pipeline needs' },
  dollarNames: { since: ['5.0'], subject: 'Writing a field name that starts with $ needs' },
  cappedDeletes: { since: ['5.0.7'], subject: 'Deleting from a capped collection needs' },
  validationDetails: { since: ['5.0'], subject: 'Naming the field that a validator refuses needs' },
  renamingSharded: { since: ['5.0'], subject: 'Renaming a sharded collection needs' },
  partialIndexAlternatives: { since: ['6.0'], subject: '$in and $or in a partial index need' },
  measurementIndexes: { since: ['6.0'], subject: 'Indexes on the measurements of a time series need' },
  compoundWildcardIndexes: { since: ['7.0'], subject: 'A wildcard key beside other keys needs' },
  errorAndLog: { since: ['8.1'], subject: 'Refusing and logging invalid documents needs' },
  emptyTimestamps: {
    since: ['5.0.29', '6.0.17', '7.0.13', '8.0'],
    subject: 'Storing Timestamp(0, 0) as it is, and not as the present time, needs',
  },
} as const;

export type Capability =
  | keyof typeof releases
  | 'transactions'
  | 'newCollectionsInTransactions'
  | 'retryableWrites'
  | 'changeStreams'
  | 'transactionLifetime'
  | 'profiler'
  | 'emptyNameReplacements'
  | 'expressionGuards';

export interface Capabilities {
  server: ServerFacts;
  /** For each capability that the deployment lacks, a sentence that says why. */
  lacking: Partial<Record<Capability, string>>;
  /** What the account may do. This is absent where nobody has logged in, or the server does not say. */
  privileges?: Privilege[];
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

function seriesOf(version: string): string {
  return version.split('.', 2).join('.');
}

/** Returns the sentence that says why the server is too old for something, or undefined if it is new enough. */
export function whyTooOld({ version }: ServerFacts, subject: string, since: readonly string[]): string | undefined {
  const wanted = since.find((release) => seriesOf(release) === seriesOf(version)) ?? since.at(-1) ?? '0';
  if (isAtLeast(version, wanted)) return undefined;
  const next = since.find((release) => !isAtLeast(version, release));
  return `${subject} MongoDB ${next} or later, and this server is ${version}.`;
}

/** What a server says about itself in `hello` and `buildInfo`, and the hosts that it was reached at. */
export interface SelfDescription {
  hello: Readonly<Record<string, unknown>>;
  buildInfo: Readonly<Record<string, unknown>>;
  hosts: readonly string[];
}

function productOf({ hello, buildInfo, hosts }: SelfDescription): ServerProduct {
  const isUnder = (domain: RegExp): boolean => hosts.some((host) => domain.test(host.replace(/:\d+$/, '')));
  if ('ferretdb' in buildInfo || 'ferretdbVersion' in buildInfo) return 'FerretDB';
  // Cosmos DB puts the name of the reply's type in a field called `_t`.
  if ('_t' in buildInfo || isUnder(/\.(cosmos|documents)\.azure\.com$/i)) return 'Cosmos DB';
  if (isUnder(/\.docdb(-elastic)?\.amazonaws\.com$/i)) return 'DocumentDB';
  // Every MongoDB since 4.4 gives a topology version.
  return 'topologyVersion' in hello ? 'MongoDB' : 'A MongoDB-compatible server';
}

export function serverFactsFrom(description: SelfDescription): ServerFacts {
  const { hello, buildInfo } = description;
  const version = typeof buildInfo.version === 'string' ? buildInfo.version : versionOfWire(hello.maxWireVersion);
  return {
    product: productOf(description),
    version,
    topology: hello.msg === 'isdbgrid' ? 'sharded' : hello.setName ? 'replicaSet' : 'standalone',
  };
}

const wireVersions: readonly (readonly [wire: number, version: string])[] = [
  [25, '8.0'],
  [21, '7.0'],
  [17, '6.0'],
  [13, '5.0'],
];

/** A server that will not give its version is taken for the oldest release that speaks its protocol. */
function versionOfWire(maxWireVersion: unknown): string {
  return wireVersions.find(([wire]) => Number(maxWireVersion) >= wire)?.[1] ?? '4.4';
}

/** A compatible server only speaks MongoDB's protocol, so its version says little about what it can do. */
export function isCompatibleServer({ product }: ServerFacts): boolean {
  return product !== 'MongoDB';
}

export function capabilitiesFrom(server: ServerFacts): Capabilities {
  const lacking: Capabilities['lacking'] = {};
  for (const [capability, { subject, since }] of Object.entries(releases)) {
    const reason = whyTooOld(server, subject, since);
    if (reason) lacking[capability as Capability] = reason;
  }
  if (server.topology === 'standalone') {
    const needs = 'need a replica set or a sharded cluster, and this server is a standalone.';
    lacking.transactions = `Transactions ${needs}`;
    lacking.retryableWrites = `Retryable writes ${needs}`;
    lacking.changeStreams = `Change streams ${needs}`;
  }
  if (server.topology === 'sharded') {
    lacking.profiler = 'The router of a sharded cluster has no profiler.';
    lacking.emptyNameReplacements =
      'Replacing a document that has a top-level field with an empty name can crash the router of a sharded cluster.';
    lacking.transactionLifetime = 'A router does not say how long its shards let a transaction stay open.';
    lacking.newCollectionsInTransactions =
      'A transaction on a sharded cluster cannot be relied on to make a collection.';
  }
  if (isCompatibleServer(server)) {
    const unknown = (what: string): string => `${server.product} is not known to ${what}.`;
    lacking.expressionGuards = unknown('evaluate expressions in the filter of a write');
    lacking.retryableWrites ??= unknown('apply a write only once when it is sent twice');
    lacking.emptyTimestamps ??= unknown('store Timestamp(0, 0) as it is, and not as the present time');
    lacking.documentsStage ??= unknown('run $documents');
  }
  return { server, lacking };
}
