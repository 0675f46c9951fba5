import type { Duplex } from 'node:stream';
import type { Client } from 'ssh2';
import type { SshSettings } from '../../../shared/connections/ssh';
import { cancelled, errorData, type ErrorData } from '../../../shared/errors';
import { LOOPBACK } from '../child-processes/ports';
import { planHops, type Hop } from './hops';
import { logIn, unreachableHop } from './login';
import { DialRefused, startRelay, type Relay } from './socks-relay';

/** The reason that an SSH server gives for a forwarding that its rules forbid (RFC 4254). */
const ADMINISTRATIVELY_PROHIBITED = 1;

export interface Tunnel extends Relay {
  /** Says why there is no SSH session just now, if there is none. */
  problem(): ErrorData | undefined;
}

function forward(client: Client, host: string, port: number): Promise<Duplex> {
  return new Promise((resolve, reject) =>
    client.forwardOut(LOOPBACK, 0, host, port, (error, channel) => (error ? reject(error) : resolve(channel))),
  );
}

/** Only a refusal with a reason comes from the far end. Any other failure is of the session itself. */
function passOnRefusal(error: Error & { reason?: unknown }): never {
  if (typeof error.reason !== 'number') throw error;
  if (error.reason === ADMINISTRATIVELY_PROHIBITED) throw new DialRefused('notAllowed');
  throw new DialRefused(/refused/i.test(error.message) ? 'connectionRefused' : 'hostUnreachable');
}

/** Logs in to each hop through the one before it. When any of the sessions ends, so do the others. */
async function logInThrough(hops: Hop[], settings: SshSettings, session: AbortController): Promise<Client> {
  let last: Client | undefined;
  for (const hop of hops) {
    const before = last;
    const approach = before && ((): Promise<Duplex> => forward(before, hop.host, hop.port));
    last = await logIn(hop, settings, approach, session.signal);
    last.on('close', () => session.abort(unreachableHop(hop, 'its session has ended')));
  }
  if (!last) throw new Error('A tunnel has at least one hop.');
  return last;
}

/**
 * The tunnel reaches whatever the SSH server can, by the names that the server knows. It logs in again when its session
 * drops.
 */
export async function openTunnel(settings: SshSettings, signal: AbortSignal): Promise<Tunnel> {
  const hops = await planHops(settings);
  let session = new AbortController();
  let client: Promise<Client> | undefined;
  let problem: ErrorData | undefined;
  let closed = false;

  const begin = async (): Promise<Client> => {
    const own = new AbortController();
    session = own;
    own.signal.addEventListener('abort', () => {
      problem = errorData(own.signal.reason);
      // A refusal is kept: repeating it with every heartbeat could lock the account.
      if (problem.transient && !closed) client = undefined;
    });
    try {
      const ready = await logInThrough(hops, settings, own);
      problem = undefined;
      return ready;
    } catch (error) {
      own.abort(error);
      throw own.signal.reason;
    }
  };
  const current = (): Promise<Client> => (client ??= begin());
  const end = (): void => {
    closed = true;
    session.abort(cancelled());
  };

  if (signal.aborted) throw cancelled();
  signal.addEventListener('abort', end);
  await current().finally(() => signal.removeEventListener('abort', end));
  const relay = await startRelay(async (host, port) => forward(await current(), host, port).catch(passOnRefusal));
  return {
    ...relay,
    problem: () => (closed ? undefined : problem),
    close: () => {
      relay.close();
      end();
    },
  };
}
