// This file turns a driver's log messages into events. The specification fixes their words and field names, but little
// else.
import type { CloseReason, TelemetryEvent } from '../records';
import { plainError, serverError } from '../redact';
import { RetryDetector } from '../retries';
import { describeCommand } from '../shape';
import { addressOf, readDescription, readReply, unwrapError } from './descriptions';
import { amountIn, isFields, parseCut, parseFields, textIn, type Fields } from './fields';

const DEFAULT_POOL = { maxPoolSize: 100, maxConnecting: 2 };
const LONGEST_TEXT = 100_000;
/** Matches the messages that a driver logs and that add nothing to the others. */
const UNUSED =
  /^(Server (selection (started|succeeded)|heartbeat started)|Waiting for suitable server|(Starting|Stopped) server monitoring|Retrying )/;

/** The id is an ObjectId, as text or as Extended JSON. Go names its client only in the lines about the topology. */
export function clientOf({ clientId, topologyId }: Fields): string | undefined {
  const id = clientId ?? topologyId;
  return textIn(isFields(id) ? id.$oid : id);
}

function closeReason(sentence: string): CloseReason {
  return /idle/.test(sentence)
    ? 'idle'
    : /stale/.test(sentence)
      ? 'stale'
      : /pool was closed|poolClosed/.test(sentence)
        ? 'poolClosed'
        : 'error';
}

/** PyMongo repeats the reason's code under `error`. */
function errorIn({ error }: Fields): string | undefined {
  return typeof error === 'string' && error.includes(' ') ? unwrapError(error) : undefined;
}

function readFailure(text: string, values: boolean): { codeName: string; error: string } {
  const reply = text.startsWith('{') ? (parseFields(text) ?? parseCut(text)) : undefined;
  const [, name = '', message = text] = reply
    ? [text, textIn(reply.codeName), textIn(reply.errmsg, LONGEST_TEXT) ?? '']
    : (/^\((\w+)\) (.*)/s.exec(text) ?? []);
  const network = reply
    ? reply.errtype !== undefined
    : /^connection\(|i\/o timeout|EOF|context (canceled|deadline)|broken pipe|reset by peer/.test(text);
  if (name === '' && network) return { codeName: '', error: plainError(message) };
  return { codeName: name || 'Error', error: serverError(name || 'Error', message, values) };
}

export class DriverLines {
  /** The number of commands that the driver cut short, whose shapes may lack their ends. */
  cutCommands: number = 0;
  readonly #retries: RetryDetector<Fields> = new RetryDetector(({ commandName, operationId, command }) => {
    const session = operationId
      ? JSON.stringify(operationId)
      : /"lsid":.{0,40}"base64": ?"([^"]+)"/.exec(String(command))?.[1];
    return session && `${String(commandName)} ${session}`;
  });

  constructor(private readonly values: boolean) {}

  /** Returns `unused` for a driver's message that says nothing new, and undefined for a line that is not a driver's. */
  read(message: string, line: Fields, at: number): TelemetryEvent | 'unused' | undefined {
    if (
      message.startsWith('Connection ') ||
      message.startsWith('Command ') ||
      /^Server heartbeat (succeeded|failed)/.test(message)
    ) {
      const host = textIn(line.serverHost);
      if (host === undefined) return undefined;
      const address = addressOf(host, amountIn(line.serverPort) ?? textIn(line.serverPort));
      return message.startsWith('Command')
        ? this.#command(message, line, address, at)
        : ofServer(message, line, address);
    }
    return UNUSED.test(message) ? 'unused' : ofClient(message, line);
  }

  #command(message: string, line: Fields, address: string, at: number): TelemetryEvent | undefined {
    const name = textIn(line.commandName) ?? '';
    const connectionId = amountIn(line.driverConnectionId) ?? 0;
    const requestId = typeof line.requestId === 'number' ? line.requestId : 0;
    if (message === 'Command started') {
      const text = textIn(line.command, LONGEST_TEXT) ?? '{}';
      const whole = text.endsWith('}') ? parseFields(text) : undefined;
      if (!whole && text !== '') this.cutCommands++;
      const { namespace, shape, values } = describeCommand(
        name,
        textIn(line.databaseName) ?? '',
        whole ?? parseCut(text),
        this.values,
      );
      return {
        kind: 'commandStarted',
        address,
        connectionId,
        requestId,
        name,
        namespace,
        shape,
        values,
        retry: this.#retries.started(requestId, line, at) || undefined,
      };
    }
    if (message !== 'Command succeeded' && message !== 'Command failed') return undefined;
    const failure =
      message === 'Command failed' ? readFailure(textIn(line.failure, LONGEST_TEXT) ?? '', this.values) : undefined;
    this.#retries.ended(requestId, at, failure?.codeName);
    return {
      kind: 'commandEnded',
      address,
      connectionId,
      requestId,
      name,
      durationMs: amountIn(line.durationMS) ?? 0,
      error: failure?.error,
    };
  }
}

function ofServer(message: string, line: Fields, address: string): TelemetryEvent | undefined {
  const connectionId = amountIn(line.driverConnectionId) ?? 0;
  const durationMs = amountIn(line.durationMS);
  switch (message) {
    case 'Connection checkout started':
      return { kind: 'checkoutStarted', address };
    case 'Connection checked out':
      return { kind: 'checkedOut', address, connectionId, durationMs };
    case 'Connection checked in':
      return { kind: 'checkedIn', address, connectionId };
    case 'Connection checkout failed': {
      const sentence = textIn(line.reason) ?? '';
      const reason = /timeout/i.test(sentence)
        ? 'timeout'
        : closeReason(sentence) === 'poolClosed'
          ? 'poolClosed'
          : 'connectionError';
      return { kind: 'checkoutFailed', address, reason, durationMs, error: errorIn(line) };
    }
    case 'Connection created':
      return { kind: 'connectionCreated', address, connectionId };
    case 'Connection ready':
      return { kind: 'connectionReady', address, connectionId };
    case 'Connection closed':
      return {
        kind: 'connectionClosed',
        address,
        connectionId,
        reason: closeReason(textIn(line.reason) ?? ''),
        error: errorIn(line),
      };
    case 'Connection pool created':
      // PyMongo leaves out what is at its default, and Go writes 0 for the default of maxConnecting.
      return {
        kind: 'poolCreated',
        address,
        maxPoolSize: line.maxPoolSize === null ? 0 : (amountIn(line.maxPoolSize) ?? DEFAULT_POOL.maxPoolSize),
        minPoolSize: amountIn(line.minPoolSize) ?? 0,
        maxConnecting: amountIn(line.maxConnecting) || DEFAULT_POOL.maxConnecting,
        maxIdleTimeMS: amountIn(line.maxIdleTimeMS) ?? 0,
        waitQueueTimeoutMS: amountIn(line.waitQueueTimeoutMS) ?? 0,
      };
    case 'Connection pool ready':
      return { kind: 'poolReady', address };
    case 'Connection pool cleared':
      return { kind: 'poolCleared', address, interrupts: line.interruptInUseConnections === true || undefined };
    case 'Connection pool closed':
      return { kind: 'poolClosed', address };
    case 'Server heartbeat succeeded':
      // An awaited heartbeat lasts as long as the server had nothing to say.
      return {
        kind: 'heartbeat',
        address,
        roundTripMs: line.awaited ? undefined : durationMs,
        ...readReply(textIn(line.reply, LONGEST_TEXT) ?? ''),
      };
    case 'Server heartbeat failed':
      return { kind: 'heartbeatFailed', address, error: unwrapError(textIn(line.failure, LONGEST_TEXT) ?? '') };
    default:
      return undefined;
  }
}

function ofClient(message: string, line: Fields): TelemetryEvent | undefined {
  switch (message) {
    case 'Starting topology monitoring':
      // The middle of an ObjectId is the same throughout a process.
      return { kind: 'clientOpened', process: clientOf(line)?.slice(8, 18) };
    case 'Stopped topology monitoring':
      return { kind: 'clientClosed' };
    case 'Topology description changed': {
      const snapshot = readDescription(textIn(line.newDescription, LONGEST_TEXT) ?? '');
      return snapshot && { kind: 'topology', ...snapshot };
    }
    case 'Server selection failed': {
      const error = unwrapError(textIn(line.failure, LONGEST_TEXT) ?? '').replace(/, current topology.*/s, '');
      return { kind: 'selectionFailed', error, selector: textIn(line.selector) || undefined };
    }
    default:
      return undefined;
  }
}
