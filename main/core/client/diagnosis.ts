// This file finds why a client has no server to use. Each cause is named from what the servers, the driver or the
// tunnel have said.
import { MongoNetworkError, MongoServerError, MongoServerSelectionError, type ServerDescription } from 'mongodb';
import { tlsFix } from '../../../shared/connections/checkup';
import { optionOf } from '../../../shared/connections/uri';
import type { ErrorData } from '../../../shared/errors';
import { isHangUp, networkHint, noteCause } from '../errors/network-errors';
import { explainVersion } from '../errors/server-version';
import { describeMembers, explainUnsuitable, type WantedMember } from '../errors/unsuitable-members';
import type { Driver } from './driver';
import { describeCertificateDates } from './hang-up';
import { SOCKS_PORT, type Route } from './route';
import { ServerWatch, type Hello } from './server-watch';

type Cause = Pick<ErrorData, 'name' | 'message'> & Partial<ErrorData>;
type ClientAndRoute = Pick<Driver, 'client' | 'route'>;

const RECONNECT =
  'The driver does not follow such a change. Reconnect to use what is there now, whose data may differ.';

function isKnown({ type }: ServerDescription): boolean {
  return type !== 'Unknown';
}

function describeKind({ setName, msg }: Hello): string {
  if (setName) return `belongs to the replica set ${setName}`;
  return msg === 'isdbgrid' ? 'is a router of a sharded cluster' : 'is not in a replica set';
}

/** With a proxy, the only socket that this computer opens is the one to the proxy. */
function explainProxy(errors: readonly Error[], { parts }: Route): Cause | undefined {
  const host = optionOf(parts, 'proxyHost');
  const failure = errors.find(({ message }) => /^(connect E|getaddrinfo |Socket 'connect' timed out)/.test(message));
  if (!host || !failure) return undefined;
  const message = `Cannot reach the proxy ${host}:${optionOf(parts, 'proxyPort') ?? SOCKS_PORT}.`;
  return { name: 'ProxyUnreachable', message, hint: networkHint(failure.message), transient: true };
}

function explainSilence(servers: readonly ServerDescription[], route: Route): Cause {
  const errors = servers.flatMap(({ error }) => error ?? []);
  const ofProxy = explainProxy(errors, route);
  if (ofProxy) return ofProxy;
  const lapse = errors.some(({ message }) => isHangUp(message)) && describeCertificateDates(route.clientCertificate);
  if (lapse) return { name: 'TlsFailed', ...lapse, transient: true };
  const who = servers.length === 1 ? servers[0]?.address : 'any of the servers';
  // Advice for one member would mislead about the others, unless they all fail alike.
  const hints = new Set(servers.map(({ error }) => networkHint(error?.message ?? 'timed out')));
  const details = { hint: hints.size === 1 ? [...hints][0] : undefined, transient: true };
  if (errors.some((error) => error instanceof MongoServerError || error.name === 'MongoStalePrimaryError'))
    return { name: 'NoSuitableMember', message: 'No server that answers can be used just now.', ...details };
  if (errors.length > 0 && errors.every(({ message }) => tlsFix(message)))
    return { name: 'TlsFailed', message: `No TLS session could be set up with ${who}.`, ...details };
  return { name: 'ConnectionFailed', message: `Cannot reach ${who}.`, ...details };
}

/** Explains the servers that answered, and that the driver then dropped for what they said. */
function explainDropped({ answers, setName, servers }: ServerWatch): Cause | undefined {
  const isListed = (address: string): boolean => servers.some((server) => server.address === address);
  const [seed] = [...answers].find(([, hello]) => setName && hello.setName === setName) ?? [];
  if (seed !== undefined) {
    if ([...answers.keys()].some(isListed)) return undefined;
    return {
      name: 'ConnectionFailed',
      message: `${seed} answered, but its replica set advertises names that cannot be reached from here.`,
      hint: 'This is usual behind Docker, Kubernetes or a tunnel. A direct connection uses only the address you gave.',
      directAddress: seed,
    };
  }
  // Where a set is asked for, every answer so far came from outside it. Otherwise only those that were dropped did.
  const [address, hello] = [...answers].find(([one]) => setName !== undefined || !isListed(one)) ?? [];
  if (!hello) return undefined;
  if (setName)
    return {
      name: 'ConnectionFailed',
      message: `${address} ${describeKind(hello)}, but the connection asks for ${setName}.`,
      hint: 'Correct or clear the replica set name.',
      change: ['replicaSet', hello.setName ?? ''],
    };
  return {
    name: 'ConnectionFailed',
    message: `${address} ${describeKind(hello)}, so it cannot be one of several hosts.`,
    hint: 'Several hosts must be the members of one replica set, or the routers of one cluster.',
    directAddress: address,
  };
}

function findVersionProblem(servers: readonly ServerDescription[]): Cause | undefined {
  return servers.map(({ error }) => (error ? explainVersion(error) : undefined)).find(Boolean);
}

/** Says why no server suits `wanted` just now. */
export function diagnose({ client, route }: ClientAndRoute, wanted?: WantedMember): ErrorData {
  const watch = ServerWatch.of(client);
  const { servers } = watch;
  const members = describeMembers(servers);
  if (servers.some(isKnown))
    return { name: 'NoSuitableMember', labels: [], members, ...explainUnsuitable(servers, wanted) };
  // The members' own errors would only say that the tunnel or the version is at fault, in worse words.
  const ofAll = route.problem() ?? findVersionProblem(servers);
  if (ofAll) return { labels: [], ...ofAll };
  return { labels: [], members, ...(explainDropped(watch) ?? explainSilence(servers, route)) };
}

function explainReplaced(watch: ServerWatch): Cause | undefined {
  const { servers, answers, setName, lastAnswered = '' } = watch;
  const name = 'DeploymentReplaced';
  const hello = answers.get(lastAnswered);
  // The driver drops a server that is of another deployment, and with the last of them it has no one left to ask.
  if (servers.length === 0 && hello)
    return {
      name,
      message: `Another server has taken the place of ${lastAnswered}: it ${describeKind(hello)}.`,
      hint: RECONNECT,
    };
  if (servers.some(({ type }) => type === 'RSPrimary')) return undefined;
  // A member that restarts can win only a later election, unless the set has lost its past.
  const stale = servers.find(
    (server) =>
      /electionId\/setVersion/.test(server.error?.message ?? '') && watch.restartedSinceLastPrimary(server.address),
  );
  if (!stale) return undefined;
  return {
    name,
    message: `The replica set ${setName} has been made anew, or restored from an older copy.`,
    hint: `${stale.address} has restarted, and is primary by an earlier election or configuration than Sextant has seen. ${RECONNECT}`,
  };
}

/** Looks for a failure of a connected client that no waiting will mend. */
export function findLastingFailure({ client, route }: ClientAndRoute): ErrorData | undefined {
  const watch = ServerWatch.of(client);
  const ofTunnel = route.problem();
  if (ofTunnel && !ofTunnel.transient) return ofTunnel;
  const cause = explainReplaced(watch);
  return cause && { labels: [], ...cause };
}

/** Gives an operation's failure the cause that only its client knows, for `describeError` to report. */
export function explainFailure(error: unknown, driver: ClientAndRoute, wanted: WantedMember): void {
  const isOfSelection = error instanceof MongoServerSelectionError;
  if (!isOfSelection && !(error instanceof MongoNetworkError)) return;
  const ofSelection = isOfSelection ? diagnose(driver, wanted) : undefined;
  const cause = findLastingFailure(driver) ?? driver.route.problem() ?? ofSelection;
  if (cause)
    noteCause(error, { message: cause.message, hint: cause.hint, members: cause.members, transient: cause.transient });
}
