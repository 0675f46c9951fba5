// This file logs in to one SSH server, once the server has shown the key that is trusted for it.
import { createHash } from 'node:crypto';
import type { Duplex } from 'node:stream';
import ssh2, { type AnyAuthMethod, type Client, type ConnectConfig, type ServerHostKeyAlgorithm } from 'ssh2';
import { joinAddress } from '../../../shared/connections/addresses';
import { jumpKeyEntry, type SshSettings } from '../../../shared/connections/ssh';
import { cancelled, messageOf, SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { networkHint } from '../errors/network-errors';
import { Credentials } from './credentials';
import type { Hop } from './hops';

const KEEP_ALIVE_MS = 5_000;
const HOST_KEY_ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

/** Opens a stream to the hop through the one before it. The first hop has none, and is dialled directly. */
export type OpenStreamToHop = (() => Promise<Duplex>) | undefined;

/** Returns the fingerprint as `ssh-keygen -l` prints it. */
export function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

export function nameOf(hop: Hop): string {
  return `the SSH ${hop.isJump ? 'jump host' : 'server'} ${joinAddress(hop)}`;
}

function startOfSentence(hop: Hop): string {
  return nameOf(hop).replace('the', 'The');
}

/** The server showed a key that is not the trusted one. Nothing has been sent to it. */
class OtherHostKey extends Error {
  readonly type: string;
  readonly fingerprint: string;

  constructor(key: Buffer) {
    super('The host key is not the trusted one.');
    this.type = key.subarray(4, 4 + key.readUInt32BE()).toString();
    this.fingerprint = fingerprintOf(key);
  }
}

function hostKeyError(hop: Hop, trusted: string | undefined, offered: string): SextantError {
  const [option, field] = hop.isJump ? ['sshJumpKeys', 'Jump host keys'] : ['sshHostKey', 'Host key'];
  const hostKey = hop.isJump ? jumpKeyEntry(joinAddress(hop), offered) : offered;
  const stored = hop.isJump ? `adds ${hostKey} to the option ${option}` : `stores it as the option ${option}`;
  if (!trusted)
    return new SextantError('UnknownHostKey', `Sextant has not seen ${nameOf(hop)} before. Its key is ${offered}`, {
      hostKey,
      hint: `Compare it with what its administrator gives you. It has been sent no password. Trusting it ${stored}.`,
    });
  return new SextantError(
    'HostKeyChanged',
    `The key of ${nameOf(hop)} has changed, so Sextant refuses to log in.\nTrusted: ${trusted}\nOffered: ${offered}`,
    {
      hint: `Someone may be listening in. If its administrator confirms the new key, edit the connection and clear ${field} under Tunnel.`,
    },
  );
}

export function unreachableHop(hop: Hop, cause: string): SextantError {
  const hint = [networkHint(cause) ?? [], hop.caveats].flat().join(' ') || undefined;
  const message = `Cannot reach ${nameOf(hop)}: ${cause.replace(/\.$/, '')}.`;
  return new SextantError('SshUnreachable', message, { hint, transient: true });
}

function explain(error: Error & { level?: string }, hop: Hop, credentials: Credentials): SextantError {
  if (error.level === 'client-authentication' || /too many authentication failures/i.test(error.message))
    return credentials.refusal(startOfSentence(hop));
  if (/no matching/i.test(error.message))
    return new SextantError('SshIncompatible', `${startOfSentence(hop)} and Sextant have no algorithm in common.`, {
      hint: `${error.message}.`,
    });
  return unreachableHop(hop, error.message || String((error as NodeJS.ErrnoException).code));
}

interface Attempt {
  hop: Hop;
  trusted: string | undefined;
  credentials: Credentials;
  approach: OpenStreamToHop;
  /** This signal ends the session too, once there is one. */
  signal: AbortSignal;
}

async function attempt(
  { hop, trusted, credentials, approach, signal }: Attempt,
  serverHostKey: ServerHostKeyAlgorithm[],
): Promise<Client> {
  const sock = await approach?.().catch((error: unknown) => Promise.reject(unreachableHop(hop, messageOf(error))));
  if (signal.aborted) throw cancelled();
  const client = new ssh2.Client();
  return new Promise((resolve, reject) => {
    const end = (error: Error): void => {
      reject(error);
      client.destroy();
    };
    const abort = (): void => end(cancelled());
    signal.addEventListener('abort', abort);
    client.on('ready', () => resolve(client.setNoDelay(true)));
    client.on('error', (error) => {
      // The library goes on to the next way of logging in when the agent fails.
      if (error.level === 'agent') credentials.note(`The SSH agent failed: ${error.message}.`);
      else end(explain(error, hop, credentials));
    });
    client.on('close', () => {
      signal.removeEventListener('abort', abort);
      end(unreachableHop(hop, 'it hung up'));
    });
    const config: ConnectConfig = {
      host: hop.host,
      port: hop.port,
      sock,
      username: hop.user,
      algorithms: { serverHostKey },
      hostVerifier: (key: Buffer): boolean => {
        const isTrusted = fingerprintOf(key) === trusted;
        if (!isTrusted) reject(new OtherHostKey(key));
        return isTrusted;
      },
      // The library takes `false` to mean that nothing is left, which its types leave out.
      authHandler: (accepted, partly, next) => next(credentials.next(accepted, partly) as AnyAuthMethod),
      readyTimeout: limits.connectMs,
      keepaliveInterval: KEEP_ALIVE_MS,
    };
    client.connect(config);
  });
}

/**
 * A server has a key of each type and shows one. A fingerprint does not say which type it is of, so the key counts as
 * changed only when the server has shown all of its keys.
 */
export async function logIn(
  hop: Hop,
  settings: SshSettings,
  approach: OpenStreamToHop,
  signal: AbortSignal,
): Promise<Client> {
  const trusted = hop.isJump ? settings.jumpKeys.get(joinAddress(hop)) : settings.hostKey;
  const credentials = await Credentials.gather(hop, settings);
  let algorithms = [...HOST_KEY_ALGORITHMS];
  let firstShown: string | undefined;
  for (;;) {
    try {
      return await attempt({ hop, trusted, credentials, approach, signal }, algorithms);
    } catch (error) {
      const hasNoMoreKeys = error instanceof SextantError && error.name === 'SshIncompatible';
      if (firstShown && hasNoMoreKeys) throw hostKeyError(hop, trusted, firstShown);
      if (!(error instanceof OtherHostKey)) throw error;
      firstShown ??= error.fingerprint;
      const others = algorithms.filter((name) => name.replace(/^rsa-sha2-.*/, 'ssh-rsa') !== error.type);
      if (!trusted || others.length === 0 || others.length === algorithms.length)
        throw hostKeyError(hop, trusted, firstShown);
      algorithms = others;
    }
  }
}
