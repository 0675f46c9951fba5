// This file writes the backend's events and errors to the app's log.
import { codeLocationsOf } from '../../shared/app-log/code-locations';
import type { Backend } from '../backend';
import type { Unsubscribe } from '../core/async/signal';
import type { Connections } from '../core/connections/connections';
import { describeError } from '../core/errors/describe-error';
import { requestFailed } from '../core/ipc/peer';
import type { Jobs } from '../core/jobs/jobs';
import type { AppLog } from './app-log';
import { connectionLabel } from './connection-label';
import { summarizeConnectionFailure, summarizeError } from './error-summary';

/** `what` must be the program's own words. */
export function logThrown(log: AppLog, what: string, error: unknown): void {
  const data = describeError(error);
  if (data.name === 'Cancelled') return;
  // Every refusal of a server is thrown at the same place in the driver.
  const places = data.name === 'MongoServerError' ? [] : codeLocationsOf(error);
  log.error(`${what}: ${summarizeError(data, places)}`);
}

function logConnections(log: AppLog, connections: Connections): Unsubscribe {
  const lastLines = new Map<string, string>();
  return connections.changed.listen(() => {
    for (const { id, status } of connections.list()) {
      const line = status.state === 'failed' ? `failed: ${summarizeConnectionFailure(status.error)}` : status.state;
      if (line === (lastLines.get(id) ?? 'closed')) continue;
      lastLines.set(id, line);
      const text = `${connectionLabel(id)} ${line}`;
      if (status.state === 'failed' || status.state === 'reconnecting') log.errorEachTime(text);
      else log.info(text);
    }
  });
}

/** A job's title is left out, because it names collections and files. */
function logJobs(log: AppLog, jobs: Jobs): Unsubscribe {
  let logged = new Set<string>();
  return jobs.changed.listen(() => {
    const failed = jobs.list().filter(({ state }) => state === 'failed');
    for (const { id, connectionIds, error } of failed) {
      const job = ['A job', ...connectionIds.map(connectionLabel)].join(' on ');
      if (error && !logged.has(id)) log.error(`${job} failed: ${summarizeError(error)}`);
    }
    logged = new Set(failed.map(({ id }) => id));
  });
}

export function logBackend(log: AppLog, { connections, jobs }: Backend): Unsubscribe {
  const stops = [
    requestFailed.listen(({ method, error }) => logThrown(log, `${method ?? 'An unknown request'} failed`, error)),
    logConnections(log, connections),
    logJobs(log, jobs),
  ];
  return () => stops.forEach((stop) => stop());
}
