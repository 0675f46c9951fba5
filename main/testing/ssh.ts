import { once } from 'node:events';
import { connect } from 'node:net';
import ssh2 from 'ssh2';
import { fingerprintOf } from '../core/ssh/login';

const { generateKeyPairSync, parseKey } = ssh2.utils;

/** The name is as long as the loopback address, so that it can stand for it inside BSON. */
export const HIDDEN_HOST = 'a.invalid';

export const newSshKey = (passphrase?: string, bits = 256) =>
  generateKeyPairSync('ecdsa', { bits, ...(passphrase && { passphrase, cipher: 'aes256-ctr', rounds: 2 }) });

/**
 * Starts an SSH server on loopback that forwards only to `HIDDEN_HOST`, and gives that name in place of loopback in all
 * that it passes back. So a replica set behind it can be reached in no other way. `fingerprint` is that of the last of
 * its host keys.
 */
export async function startSshServer({
  password = 'open sesame',
  publicKeys = [],
  hostKeys = [newSshKey()],
  port: wantedPort = 0,
  methods = ['password', 'publickey'],
} = {}) {
  const sessions = new Set();
  const forwarded = new Set<number>();
  const logins = [];
  const knows = ({ key, blob, signature, hashAlgo }) =>
    publicKeys
      .map((text) => parseKey(text))
      .some(
        (known) =>
          known.getPublicSSH().equals(key.data) && (!signature || known.verify(blob, signature, hashAlgo) === true),
      );
  const server = new ssh2.Server({ hostKeys: hostKeys.map((key) => key.private) }, (session) => {
    sessions.add(session);
    session.setNoDelay(true);
    session.on('error', () => undefined).on('close', () => sessions.delete(session));
    session.on('authentication', (attempt) => {
      logins.push(attempt.method);
      if (
        attempt.method === 'password' ? attempt.password === password : attempt.method === 'publickey' && knows(attempt)
      )
        attempt.accept();
      else attempt.reject(methods);
    });
    session.on('tcpip', (accept, reject, { destIP, destPort }) => {
      if (destIP !== HIDDEN_HOST) return reject();
      const far = connect({ host: '127.0.0.1', port: destPort, noDelay: true }).once('error', reject);
      far.once('connect', () => {
        const channel = accept();
        forwarded.add(destPort);
        far
          .off('error', reject)
          .on('error', () => undefined)
          .on('close', () => channel.close());
        far.on('data', (chunk) =>
          channel.write(Buffer.from(chunk.toString('latin1').replaceAll('127.0.0.1:', `${HIDDEN_HOST}:`), 'latin1')),
        );
        channel
          .on('error', () => undefined)
          .on('close', () => far.destroy())
          .pipe(far);
        session.setMaxListeners(0).on('close', () => far.destroy());
      });
    });
  });
  await once(server.listen(wantedPort, '127.0.0.1'), 'listening');
  const hangUp = () => sessions.forEach((session) => session.end());
  const { port } = server.address();
  return {
    port,
    password,
    hostKeys,
    forwarded,
    logins,
    sessions,
    hangUp,
    fingerprint: fingerprintOf(parseKey(hostKeys.at(-1).public).getPublicSSH()),
    options: `sshHost=127.0.0.1&sshPort=${port}&sshUser=ada`,
    stop: () => {
      server.close();
      hangUp();
    },
  };
}
