// A server that hangs up gives no reason. Greeting it once more, with TLS and without, tells the usual ones apart.
import type { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { BSON } from 'mongodb';
import { splitAddress } from '../../../shared/connections/addresses';
import { usesTls } from '../../../shared/connections/options';
import { messageOf, type ErrorData } from '../../../shared/errors';
import { dial } from './network-checks';
import type { Route } from './route';

/** The server has just been reached, so this need not be as patient as connecting is. */
const GREETING_MS = 3_000;
const REQUEST_ID = 0x5e87;
const OP_MSG = 2013;
/** These bytes hold a message's header, its flags and the kind of its one section. */
const PREAMBLE_BYTES = 21;

type Greeting = 'answered' | 'refusedAfterHandshake' | 'unanswered';

/** The message holds no login and nothing about the client, so it may go to a server that has not proved who it is. */
function helloMessage(): Buffer {
  const body = BSON.serialize({ isMaster: 1, $db: 'admin' });
  const preamble = Buffer.alloc(PREAMBLE_BYTES);
  preamble.writeInt32LE(PREAMBLE_BYTES + body.length, 0);
  preamble.writeInt32LE(REQUEST_ID, 4);
  preamble.writeInt32LE(OP_MSG, 12);
  return Buffer.concat([preamble, body]);
}

async function greet(address: string, route: Route, withTls: boolean): Promise<Greeting> {
  const ended = new AbortController();
  const timer = setTimeout(() => ended.abort('timeout'), GREETING_MS);
  const { signal } = ended;
  let socket: Socket | undefined;
  let shookHands = false;
  try {
    socket = await dial(address, route.parts);
    if (withTls) {
      const { host } = splitAddress(address);
      socket = connectTls({ socket, servername: isIP(host) ? undefined : host, rejectUnauthorized: false });
    }
    socket.on('error', () => undefined).on('close', () => ended.abort());
    if (withTls) await once(socket, 'secureConnect', { signal });
    shookHands = withTls;
    socket.write(helloMessage());
    const [reply] = (await once(socket, 'data', { signal })) as [Buffer];
    return reply.length >= 12 && reply.readInt32LE(8) === REQUEST_ID ? 'answered' : 'unanswered';
  } catch (error) {
    const refused = shookHands ? signal.reason !== 'timeout' : /alert.*certificate/i.test(messageOf(error));
    return refused ? 'refusedAfterHandshake' : 'unanswered';
  } finally {
    clearTimeout(timer);
    socket?.destroy();
  }
}

function oneLine(name: string | undefined): string {
  return name?.replaceAll('\n', ', ') ?? 'no name';
}

function inUtc(date: string): string {
  return `${new Date(date).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** Says that a certificate has expired or is not valid yet. Returns undefined while it is within its dates. */
export function describeCertificateDates(
  certificate: X509Certificate | undefined,
): Pick<ErrorData, 'message' | 'hint'> | undefined {
  if (!certificate) return undefined;
  const { subject, validFrom, validTo } = certificate;
  const name = `The client certificate (${oneLine(subject)})`;
  if (Date.parse(validTo) < Date.now())
    return { message: `${name} expired on ${inUtc(validTo)}.`, hint: 'Renew it, or check this computer’s clock.' };
  if (Date.parse(validFrom) > Date.now())
    return { message: `${name} is not valid before ${inUtc(validFrom)}.`, hint: 'Check this computer’s clock.' };
  return undefined;
}

async function explainWithoutTls(address: string, route: Route): Promise<Partial<ErrorData> | undefined> {
  if ((await greet(address, route, true)) === 'unanswered') return undefined;
  // A server that allows both was only busy or starting a moment ago.
  if ((await greet(address, route, false)) === 'answered') return undefined;
  return { message: `${address} requires TLS.`, hint: 'Turn TLS on (tls=true).', change: ['tls', 'true'] };
}

async function explainWithTls(address: string, route: Route): Promise<Partial<ErrorData> | undefined> {
  const greeting = await greet(address, route, true);
  if (greeting === 'unanswered') {
    if ((await greet(address, route, false)) !== 'answered') return undefined;
    const message = `Cannot reach ${address} with TLS: it answers only without.`;
    return {
      message,
      hint: 'Turn TLS off (tls=false), if the network to it is one that you trust.',
      change: ['tls', 'false'],
    };
  }
  const certificate = route.clientCertificate;
  if (certificate)
    return (
      describeCertificateDates(certificate) ?? {
        message: `${address} hung up after it was shown the client certificate (${oneLine(certificate.subject)}).`,
        hint: `Check that the server trusts its issuer (${oneLine(certificate.issuer)}), and that it is meant for clients and not revoked. The server’s log has the reason.`,
      }
    );
  if (greeting === 'answered') return undefined;
  return {
    message: `${address} hung up after the TLS handshake, as MongoDB does when it wants a client certificate.`,
    hint: 'This connection has no client certificate. Give one under TLS (tlsCertificateKeyFile).',
  };
}

/** Returns undefined if the greetings show no cause. */
export async function explainHangUp(address: string, route: Route): Promise<Partial<ErrorData> | undefined> {
  const found = await (usesTls(route.parts) ? explainWithTls : explainWithoutTls)(address, route);
  return found && { name: 'TlsFailed', ...found };
}
