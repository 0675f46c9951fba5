// Learns once for each client what its deployment can do, and remembers what it refuses later.
import type { MongoClient } from 'mongodb';
import { capabilitiesFrom, type Capabilities, type Capability } from '../../shared/deployment/capabilities';
import { SextantError } from '../../shared/errors';
import type { Driver } from '../operations/driver';
import { operate, UNCANCELLED } from '../operations/operation';

const learnt = new WeakMap<MongoClient, Promise<Capabilities>>();

function learn(driver: Driver): Promise<Capabilities> {
  return operate(driver, { signal: UNCANCELLED }, async ({ db, options }) => {
    const { msg, setName, topologyVersion } = await db('admin').command({ hello: 1 }, options);
    const { version } = await db('admin').command({ buildInfo: 1 }, options);
    return capabilitiesFrom({
      // Every MongoDB since 4.4 gives a topology version.
      product: topologyVersion === undefined ? 'A MongoDB-compatible server' : 'MongoDB',
      version: String(version),
      topology: msg === 'isdbgrid' ? 'sharded' : setName ? 'replicaSet' : 'standalone',
    });
  });
}

export function capabilitiesOf(driver: Driver): Promise<Capabilities> {
  let capabilities = learnt.get(driver.client);
  if (!capabilities) {
    capabilities = learn(driver);
    learnt.set(driver.client, capabilities);
    capabilities.catch(() => learnt.delete(driver.client));
  }
  return capabilities;
}

/** Refuses with the plain reason where the deployment lacks the capability. */
export async function requireCapability(driver: Driver, capability: Capability): Promise<void> {
  const reason = (await capabilitiesOf(driver)).lacking[capability];
  if (reason) throw new SextantError('NotSupported', reason);
}

/** Notes that the deployment has refused something, so that it is not asked again on this connection. */
export async function noteLacking(driver: Driver, capability: Capability, reason: string): Promise<void> {
  (await capabilitiesOf(driver)).lacking[capability] = reason;
}
