// This file reads the paths of a collection's shard key, which every write needs to name a document.
import { isCompatibleServer, type ServerFacts } from '../../../shared/capabilities/capabilities';
import type { Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { ifAvailable } from '../errors/refusals';
import { operate, type Scope } from '../operations/operation';
import { capabilitiesOf } from './capabilities';
import { readConfigEntry, readPlacementWithoutConfig } from './shard-placement';

/** Returns the paths of the shard key, none for an unsharded collection, and undefined if the account may not know. */
export async function readShardKey(scope: Scope, server: ServerFacts, target: Target): Promise<string[] | undefined> {
  if (server.topology !== 'sharded') return [];
  if (isCompatibleServer(server)) return undefined;
  const listed = await ifAvailable(readConfigEntry(scope, target).then((entry) => entry?.key ?? []));
  if (listed) return listed.map(({ field }) => field);
  const placement = await readPlacementWithoutConfig(scope, server, target);
  return placement?.sharded === false ? [] : placement?.key?.map(({ field }) => field);
}

/** This is `readShardKey` as an operation of its own. It sends nothing unless the deployment is sharded. */
export async function shardKeyOf(driver: Driver, target: Target, signal: AbortSignal): Promise<string[] | undefined> {
  const { server } = await capabilitiesOf(driver);
  if (server.topology !== 'sharded') return [];
  return operate(driver, { signal, fromPrimary: true }, (scope) => readShardKey(scope, server, target));
}
