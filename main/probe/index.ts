// With `node --import ./sextant-probe.mjs app.js`, the probe writes what the application's MongoDB driver does to a
// file that Sextant reads. It is built as one file with no dependencies, and must never break the application.
import Module from 'node:module';
import type { MongoClient } from 'mongodb';
import type { TelemetryEvent } from '../../shared/telemetry/records';
import { plainError } from '../../shared/telemetry/redact';
import { monitorClient, now, type PushEvent } from '../core/telemetry/monitor';
import { ProbeFile } from './probe-file';

type Method = (...args: unknown[]) => unknown;

const file = new ProbeFile(process.env.SEXTANT_PROBE_FILE || 'mongodb-probe.log');
const values = process.env.SEXTANT_PROBE_VALUES === '1';
const watched = new WeakSet<object>();
// Containers that share a file may all be process 1.
const processName = `${process.pid}-${Math.random().toString(36).slice(2, 6)}`;
let clients = 0;

function neverThrowing<Args extends unknown[]>(work: (...args: Args) => unknown): (...args: Args) => void {
  return (...args) => {
    try {
      work(...args);
    } catch (error) {
      file.complain(error);
    }
  };
}

/** The driver has no event for a failed server selection. If its insides differ from this, that finding alone is lost. */
function watchSelection(client: MongoClient, push: PushEvent): void {
  const { topology } = client as { topology?: { selectServer?: Method } };
  const select = topology?.selectServer;
  if (!topology || !select) return;
  topology.selectServer = (...args) => {
    const selecting = select.apply(topology, args);
    const note = ({ name, message }: Error): void => {
      if (name === 'MongoServerSelectionError') push({ kind: 'selectionFailed', error: plainError(message) });
    };
    if (selecting instanceof Promise) selecting.catch(neverThrowing(note));
    return selecting;
  };
}

function watch(client: MongoClient): void {
  if (watched.has(client)) return;
  watched.add(client);
  const name = `${processName}-${++clients}`;
  const push = (event: TelemetryEvent): void =>
    file.write(
      Object.assign(event, { at: now(), client: name }, event.kind === 'clientOpened' && { process: processName }),
    );
  Object.assign(client.options, { monitorCommands: true });
  const shielded = { on: (event: string, listener: Method) => client.on(event, neverThrowing(listener)) };
  monitorClient(shielded as unknown as MongoClient, { push, values });
  shielded.on('topologyOpening', () => watchSelection(client, push));
}

/** Every client connects through this method, also one that is never told to. */
function patch(exported: unknown): void {
  const prototype = (exported as { MongoClient?: { prototype: { connect: Method } } } | undefined)?.MongoClient
    ?.prototype;
  if (!prototype || watched.has(prototype)) return;
  watched.add(prototype);
  const { connect } = prototype;
  prototype.connect = function (this: MongoClient, ...args) {
    neverThrowing(watch)(this);
    return connect.apply(this, args);
  };
}

// The driver is CommonJS, so its files pass through here even when the application imports it.
const loader = Module as unknown as { _load: Method };
const load = loader._load;
loader._load = function (this: unknown, request, ...rest) {
  const exported = load.call(this, request, ...rest);
  // A module in a cycle has no exports yet, and asking it for one would print a warning.
  if (
    typeof request === 'string' &&
    /(^|\/)(mongodb|mongo_client)$/.test(request) &&
    Object.hasOwn(exported as object, 'MongoClient')
  )
    neverThrowing(patch)(exported);
  return exported;
};
