// This file learns once for each client what its deployment can do, and remembers what it refuses later.
import { ReadPreference, type Document, type MongoClient } from 'mongodb';
import {
  capabilitiesFrom,
  isCompatibleServer,
  serverFactsFrom,
  type Capabilities,
  type Capability,
} from '../../../shared/capabilities/capabilities';
import type { Privilege } from '../../../shared/capabilities/privileges';
import { messageOf, SextantError } from '../../../shared/errors';
import type { Driver } from '../client/driver';
import { ifAvailable, isUnsupported } from '../errors/refusals';
import { operate, UNCANCELLED, type Scope } from '../operations/operation';

const learnt = new WeakMap<MongoClient, Promise<Capabilities>>();

/** Any member can answer, so this works without a primary. It returns undefined for a refusal. */
function ask({ db, options }: Scope, command: Document): Promise<Document | undefined> {
  return ifAvailable(db('admin').command(command, { ...options, readPreference: ReadPreference.primaryPreferred }));
}

async function privilegesOf(scope: Scope): Promise<Privilege[] | undefined> {
  const status = await ask(scope, { connectionStatus: 1, showPrivileges: true });
  const account = status?.authInfo as { authenticatedUserPrivileges?: Privilege[] } | undefined;
  return account?.authenticatedUserPrivileges?.length ? account.authenticatedUserPrivileges : undefined;
}

function learn(driver: Driver): Promise<Capabilities> {
  const { hosts, srvHost, credentials } = driver.client.options;
  return operate(driver, { signal: UNCANCELLED }, async (scope) => {
    // Servers before 4.4.2 know `hello` only by its old name.
    const hello = (await ask(scope, { hello: 1 })) ?? (await ask(scope, { isMaster: 1 })) ?? {};
    const buildInfo = (await ask(scope, { buildInfo: 1 })) ?? {};
    const server = serverFactsFrom({ hello, buildInfo, hosts: srvHost ? [srvHost] : hosts.map(String) });
    const privileges = credentials && !isCompatibleServer(server) ? await privilegesOf(scope) : undefined;
    driver.capabilities = { ...capabilitiesFrom(server), privileges };
    return driver.capabilities;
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

const refusalWords = {
  transactions: { words: /transaction|txnNumber|autocommit/i, subject: 'transactions' },
  retryableWrites: {
    words: /retryable ?writes?|retryWrites|transaction numbers?|txnNumber/i,
    subject: 'retryable writes',
  },
} as const;

/** Returns true, and remembers it, if the error is the server saying that it does not have this capability. */
export async function learnFromRefusal(
  driver: Driver,
  capability: keyof typeof refusalWords,
  error: unknown,
): Promise<boolean> {
  const { words, subject } = refusalWords[capability];
  if (!isUnsupported(error) || !words.test(messageOf(error))) return false;
  await noteLacking(driver, capability, `This server has no ${subject}. It answered: ${messageOf(error)}`);
  return true;
}
