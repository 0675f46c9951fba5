import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { afterAll, expect, test } from 'vitest';
import { removeDir, scratchDir } from '../../testing/server';
import { readSshKey } from './keys';

const PHRASE = 'a phrase';
const dir = scratchDir();
afterAll(() => removeDir(dir));

/** The fixtures hold one throwaway ed25519 key, as puttygen 0.78 writes it. */
const fixture = (name: string) => join(import.meta.dirname, 'fixtures', name);

function written(content: string | Buffer) {
  const path = join(dir, 'key');
  writeFileSync(path, content);
  return path;
}

test.each([
  ['rsa', { modulusLength: 1024 }],
  ['ec', { namedCurve: 'P-256' }],
  ['ec', { namedCurve: 'P-521' }],
  ['ed25519', {}],
])('an %s key %j is read from PKCS #8, as PEM or DER, encrypted or not', async (type, options) => {
  const { privateKey, publicKey } = generateKeyPairSync(type, options);
  const locked = { cipher: 'aes-128-cbc', passphrase: PHRASE };
  for (const form of [{ format: 'pem' }, { format: 'der' }, { format: 'pem', ...locked }]) {
    const key = await readSshKey(written(privateKey.export({ type: 'pkcs8', ...form })), form.passphrase);
    expect(createPublicKey(key.getPublicPEM()).equals(publicKey)).toBe(true);
  }
  for (const wrong of [undefined, 'wrong'])
    await expect(readSshKey(join(dir, 'key'), wrong)).rejects.toThrow('passphrase is missing or wrong');
});

test.each([
  ['putty-2.ppk', undefined],
  ['putty-2-locked.ppk', PHRASE],
  ['putty-3.ppk', undefined],
])('%s is read, with the line ends of Windows too', async (name, passphrase) => {
  const expected = ssh2.utils.parseKey(readFileSync(fixture('putty.pub'))).getPublicSSH();
  const key = await readSshKey(written(readFileSync(fixture(name), 'utf8').replace(/\r?\n/g, '\r\n')), passphrase);
  expect(key.getPublicSSH()).toEqual(expected);
});

test.each([
  ['a wrong passphrase', () => fixture('putty-2-locked.ppk'), /passphrase is missing or wrong/],
  ['a format that needs Argon2', () => fixture('putty-3-locked.ppk'), /PuTTY key of version 3.*puttygen/],
  ['a public key', () => fixture('putty.pub'), /is a public key/],
  ['a key that was cut short', () => written('-----BEGIN OPENSSH PRIVATE KEY-----\nb3Blbn'), /damaged/],
  ['an empty file', () => written(''), /is not a private key/],
  ['a missing file', () => join(dir, 'gone'), /gone does not exist/],
  ['a folder', () => dir, /sextant-test-\w+ is a folder/],
])('%s is named', async (_, path, cause) => {
  const { data } = await readSshKey(path(), 'wrong').catch((error) => error);
  expect(`${data.message} ${data.hint}`).toMatch(cause);
});
