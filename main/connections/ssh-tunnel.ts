import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import ssh2, { type Client, type ConnectConfig } from 'ssh2';
import type { SshSettings } from '../../shared/connections/ssh';
import { cancelled, SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { networkHint } from '../operations/network-errors';
import { startRelay, type Relay } from './socks-relay';

const KEEP_ALIVE_MS = 5_000;
const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

async function credentialsOf({ auth, password, keyFile = '', passphrase }: SshSettings): Promise<ConnectConfig> {
  if (auth === 'password') return { password, tryKeyboard: true };
  if (auth === 'agent') {
    const agent = process.env.SSH_AUTH_SOCK ?? (process.platform === 'win32' ? WINDOWS_AGENT : undefined);
    if (!agent)
      throw new SextantError('SshLogin', 'No SSH agent is running: SSH_AUTH_SOCK is not set.', {
        hint: 'Start one, or log in with a key file.',
      });
    return { agent };
  }
  const privateKey = await readFile(keyFile.replace(/^~(?=[\\/])/, homedir()));
  const key = ssh2.utils.parseKey(privateKey, passphrase);
  if (key instanceof Error || !key.isPrivateKey()) {
    const locked = key instanceof Error && /passphrase/i.test(key.message);
    throw new SextantError(
      'SshLogin',
      locked
        ? 'The SSH key is encrypted, and its passphrase is missing or wrong.'
        : `${keyFile} is not a private key in the OpenSSH or PEM format.`,
    );
  }
  return { privateKey, passphrase };
}

function hostKeyError({ host, hostKey: known }: SshSettings, offered: string): SextantError {
  if (!known)
    return new SextantError(
      'UnknownHostKey',
      `Sextant has not seen the SSH server ${host} before. Its key is ${offered}`,
      {
        hostKey: offered,
        hint: 'Compare it with what its administrator gives you. No password has been sent. Trusting it stores it as the option sshHostKey.',
      },
    );
  return new SextantError(
    'HostKeyChanged',
    `The key of the SSH server ${host} has changed, so Sextant refuses to log in.\nTrusted: ${known}\nOffered: ${offered}`,
    {
      hint: 'Someone may be listening in. If its administrator confirms the new key, edit the connection and clear Host key under Tunnel.',
    },
  );
}

async function logIn(settings: SshSettings, signal: AbortSignal): Promise<Client> {
  const { host, port, user: username, auth, password = '' } = settings;
  const credentials = await credentialsOf(settings);
  if (signal.aborted) throw cancelled();
  const client = new ssh2.Client();
  return new Promise((resolve, reject) => {
    let refusedKey: SextantError | undefined;
    const fail = (error: Error & { level?: string }): void => {
      client.destroy();
      if (refusedKey) reject(refusedKey);
      else if (error.level === 'client-authentication')
        reject(
          new SextantError(
            'SshLogin',
            `The SSH server ${host} refused ${username}’s ${auth === 'agent' ? 'keys from the agent' : auth}.`,
          ),
        );
      else if (error.level === 'agent') reject(new SextantError('SshLogin', `The SSH agent failed: ${error.message}.`));
      else
        reject(
          new SextantError('SshUnreachable', `Cannot reach the SSH server ${host}:${port}: ${error.message}.`, {
            hint: networkHint(error.message.replace(/closed|ECONNRESET/, '')),
            transient: true,
          }),
        );
    };
    const abort = (): void => {
      reject(cancelled());
      client.destroy();
    };
    signal.addEventListener('abort', abort);
    client
      .on('ready', () => resolve(client.setNoDelay(true)))
      .on('error', fail)
      .on('close', () => {
        signal.removeEventListener('abort', abort);
        fail(new Error('it hung up'));
      })
      // Many servers ask for the password this way. A second factor is never sent it.
      .on('keyboard-interactive', (_name, _words, _language, prompts, answer) =>
        answer(prompts.map(({ prompt }) => (/password/i.test(prompt) ? password : ''))),
      );
    const hostVerifier = (key: Buffer): boolean => {
      if (fingerprintOf(key) !== settings.hostKey) refusedKey = hostKeyError(settings, fingerprintOf(key));
      return !refusedKey;
    };
    client.connect({
      host,
      port,
      username,
      ...credentials,
      hostVerifier,
      readyTimeout: limits.connectMs,
      keepaliveInterval: KEEP_ALIVE_MS,
    });
  });
}

/** Reaches whatever the SSH server can, by the names that it knows. It logs in again when its session drops. */
export async function openTunnel(settings: SshSettings, signal: AbortSignal): Promise<Relay> {
  const lifetime = new AbortController();
  let session: Promise<Client> | undefined;
  const current = (): Promise<Client> => {
    if (session) return session;
    session = logIn(settings, lifetime.signal);
    session.then(
      (client) => client.on('close', () => (session = undefined)),
      // A refusal is kept: repeating it with every heartbeat could lock the account.
      (error: unknown) => error instanceof SextantError && error.data.transient && (session = undefined),
    );
    return session;
  };
  const abort = (): void => lifetime.abort();
  signal.addEventListener('abort', abort);
  await current().finally(() => signal.removeEventListener('abort', abort));
  const relay = await startRelay(async (host, port) => {
    const client = await current();
    return new Promise((resolve, reject) =>
      client.forwardOut('127.0.0.1', 0, host, port, (error, channel) => (error ? reject(error) : resolve(channel))),
    );
  });
  return {
    ...relay,
    close: () => {
      relay.close();
      abort();
    },
  };
}
