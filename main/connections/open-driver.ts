import {
  MongoClient,
  MongoServerError,
  MongoServerSelectionError,
  type MongoClientOptions,
  type TopologyDescription,
} from 'mongodb';
import { optionProblems } from '../../shared/connections/options';
import { formatUri, optionOf, withOption, type UriParts } from '../../shared/connections/uri';
import { cancelled, SextantError, type ErrorData } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { defaultPolicy, type Policy } from '../../shared/policy/policy';
import { monitorClient, type Sink } from '../cluster/monitor';
import { describeError } from '../operations/describe-error';
import { describeMembers, networkHint, NO_SUITABLE_MEMBER } from '../operations/network-errors';
import { CausalClock, type Driver } from '../operations/driver';
import { ProgressTracker } from '../operations/progress';
import { withAwsKeys } from './aws';
import { openRoute } from './route';
import { ServerWatch } from './server-watch';

const defaults: MongoClientOptions = {
  appName: 'Sextant',
  serverSelectionTimeoutMS: limits.connectMs,
  connectTimeoutMS: limits.connectMs,
  // A streaming monitor publishes no round-trip times. Polling does, with one socket a server.
  serverMonitoringMode: 'poll',
  heartbeatFrequencyMS: limits.heartbeatMs,
};

function createClient(parts: UriParts): MongoClient {
  // The other compressors are native modules, which are not bundled.
  const compressors = /\bzlib\b/.test(optionOf(parts, 'compressors') ?? '') ? 'zlib' : '';
  const [known, aws] = withAwsKeys(withOption(withOption(parts, 'timeoutMS', ''), 'compressors', compressors));
  const unset = Object.entries(defaults).filter(([name]) => optionOf(parts, name) === undefined);
  try {
    return new MongoClient(formatUri(known), {
      ...Object.fromEntries(unset),
      ...aws,
      monitorCommands: true,
    });
  } catch (error) {
    const { message } = describeError(error);
    const positions = /unsupported options, at positions?: (.*)/.exec(message)?.[1]?.match(/\d+/g);
    // Only a plain word is repeated: anything else may be a piece of a password.
    const unknown = positions
      ?.map((position) => known.options[Number(position) - 1]?.[0] ?? '')
      .find((name) => /^[a-z]+$/i.test(name));
    throw new SextantError(
      'InvalidUri',
      unknown ? `The driver has no option named ${unknown}.` : `The driver refuses this connection string: ${message}`,
    );
  }
}

function deadlineOf(parts: UriParts): number {
  const text = optionOf(parts, 'timeoutMS');
  if (text === undefined) return limits.deadlineMs;
  return Math.min(Number(text) || Infinity, limits.maxDeadlineMs);
}

/** Why no server could be selected. `answered` maps each server that ever replied to its replica set's name. */
function diagnose(topology: TopologyDescription, answered: ReadonlyMap<string, string | undefined>): SextantError {
  const servers = [...topology.servers.values()];
  const members = describeMembers(servers);
  const fail = (message: string, details: Partial<ErrorData>): SextantError =>
    new SextantError('ConnectionFailed', message, { members, ...details });
  const [seed, seedSet] = [...answered][0] ?? [];
  if (seed === undefined) {
    const who = members.length === 1 ? members[0]?.address : 'any of the servers';
    return fail(`Cannot reach ${who}.`, { hint: networkHint(members[0]?.problem ?? ''), transient: true });
  }
  if (topology.setName && seedSet !== topology.setName) {
    const actual = seedSet ? `belongs to the replica set ${seedSet}` : 'is not in a replica set';
    return fail(`${seed} ${actual}, but the connection asks for ${topology.setName}.`, {
      hint: 'Correct or clear the replica set name.',
    });
  }
  if (servers.some(({ type }) => type !== 'Unknown')) {
    return fail(NO_SUITABLE_MEMBER.message, { ...NO_SUITABLE_MEMBER, directAddress: seed });
  }
  return fail(`${seed} answered, but its replica set advertises names that cannot be reached from here.`, {
    hint: 'This is usual behind Docker, Kubernetes or a tunnel. A direct connection uses only the address you gave.',
    directAddress: seed,
  });
}

function connect(client: MongoClient, signal: AbortSignal): Promise<void> {
  const answered = new Map<string, string | undefined>();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    signal.addEventListener('abort', abort);
    client.on('serverHeartbeatSucceeded', ({ connectionId, reply }) =>
      answered.set(connectionId, reply.setName as string | undefined),
    );
    // The driver would wait out its whole selection timeout although every server has already refused.
    client.on('topologyDescriptionChanged', ({ newDescription }) => {
      const servers = [...newDescription.servers.values()];
      // A refused login marks its server as failed too, but `connect` reports that one better.
      const hopeless = servers.every(({ error }) => error && !(error instanceof MongoServerError));
      if (hopeless && servers.length + answered.size > 0) reject(diagnose(newDescription, answered));
    });
    client
      .connect()
      .finally(() => signal.removeEventListener('abort', abort))
      .then(
        () => resolve(),
        (error: Error) =>
          reject(error instanceof MongoServerSelectionError && error.reason ? diagnose(error.reason, answered) : error),
      );
  });
}

export async function closeDriver({ client, tracker, route }: Driver): Promise<void> {
  await client.close().catch(() => undefined);
  route.close();
  tracker.close();
}

/** A connected and monitored client, or an error that names the cause. */
export async function openDriver(
  parts: UriParts,
  signal: AbortSignal,
  sink: Sink = { push: () => undefined, values: false },
  policy: () => Policy = () => defaultPolicy,
): Promise<Driver> {
  if (signal.aborted) throw cancelled();
  const [problem] = Object.values(optionProblems(parts));
  if (problem) throw new SextantError('InvalidUri', problem);
  const route = await openRoute(parts, signal);
  let client: MongoClient;
  try {
    if (signal.aborted) throw cancelled();
    client = createClient(route.parts);
  } catch (error) {
    route.close();
    throw error;
  }
  const driver: Driver = {
    client,
    route,
    deadlineMs: deadlineOf(parts),
    policy,
    clock: new CausalClock(),
    tracker: new ProgressTracker(client, sink.push),
  };
  monitorClient(client, sink);
  ServerWatch.of(client);
  try {
    await connect(client, signal);
    return driver;
  } catch (error) {
    if (error instanceof SextantError && error.name === 'ConnectionFailed')
      driver.tracker.selectionFailed(error.message);
    // A client that was still looking up an SRV record opens its topology after being closed.
    client.on('topologyOpening', () => setImmediate(() => void closeDriver(driver)));
    void closeDriver(driver);
    throw error;
  }
}
