// This file writes the text of Help → Copy diagnostics. The text is meant for a public bug report, so it names no host,
// account, database or file.
import { availableParallelism, release, totalmem } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import driverManifest from 'mongodb/package.json' with { type: 'json' };
import type { Capabilities } from '../../shared/capabilities/capabilities';
import type { ConnectionInfo } from '../../shared/contract/connections';
import { formatBytes } from '../../shared/quantities';
import type { ServerSnapshot } from '../../shared/telemetry/records';
import type { Connections } from '../core/connections/connections';
import type { LiveConnection } from '../core/connections/live-connection';
import { capabilitiesOf } from '../core/metadata/capabilities';
import type { AppLog } from './app-log';
import { connectionLabel } from './connection-label';
import { summarizeConnectionFailure } from './error-summary';

// Diagnostics are wanted most when a server does not answer.
const CAPABILITIES_MS = 1500;

function describeMember({ role, roundTripMs, error }: ServerSnapshot): string {
  if (error) return `${role} (failing)`;
  return roundTripMs === undefined ? role : `${role} (${Math.round(roundTripMs)} ms)`;
}

async function learnCapabilities(link: LiveConnection): Promise<Capabilities | undefined> {
  try {
    return await Promise.race([capabilitiesOf(link.driver), delay(CAPABILITIES_MS, undefined, { ref: false })]);
  } catch {
    return undefined;
  }
}

function describeCapabilities(capabilities: Capabilities | undefined): string[] {
  if (!capabilities) return ['Server: not known'];
  const { server, lacking } = capabilities;
  const version = /^\d+(\.\d+)*/.exec(server.version)?.[0] ?? 'of an unknown version';
  return [
    `Server: ${server.product} ${version}, ${server.topology}`,
    `Known to lack: ${Object.keys(lacking).join(', ') || 'nothing'}`,
  ];
}

async function describeConnection({ id, status, policy }: ConnectionInfo, link: LiveConnection): Promise<string[]> {
  const snapshot = link.telemetry.trace.topologies.at(Infinity);
  const details = [
    ...(status.state === 'failed' ? [`Error: ${summarizeConnectionFailure(status.error)}`] : []),
    ...describeCapabilities(await learnCapabilities(link)),
    ...(snapshot
      ? [`Driver's topology: ${snapshot.topology}; ${snapshot.servers.map(describeMember).join(', ')}`]
      : []),
    `Read-only: ${policy.readOnly}; production: ${policy.production}`,
  ];
  return [`${connectionLabel(id)}: ${status.state}`, ...details.map((line) => `  ${line}`)];
}

/** `heading` has the lines that only the shell knows, such as its versions. */
export async function diagnosticsReport(
  heading: readonly string[],
  connections: Connections,
  log: AppLog,
): Promise<string> {
  const system = [
    `Node ${process.versions.node}, MongoDB driver ${driverManifest.version}`,
    `System: ${process.platform} ${release()} ${process.arch}, ${availableParallelism()} cores, ${formatBytes(totalmem())}`,
    ...(log.problem ? [`The log cannot be written: ${log.problem}`] : []),
  ];
  const open = connections.list().filter(({ status }) => status.state !== 'closed');
  const described = await Promise.all(
    open.map((connection) => describeConnection(connection, connections.live(connection.id))),
  );
  const sections = [
    [...heading, ...system],
    ...(described.length > 0 ? described : [['No connection is open.']]),
    log.recentErrors.length > 0 ? ['Recent errors, oldest first:', ...log.recentErrors] : ['No errors are logged.'],
  ];
  return `${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
