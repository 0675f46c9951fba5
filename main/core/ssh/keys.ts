// This file reads a private key for SSH in whatever format it was written, or says what the file is instead.
import { createPrivateKey } from 'node:crypto';
import ssh2, { type ParsedKey } from 'ssh2';
import type { PrivateKeyFormatType } from 'sshpk';
import { SextantError } from '../../../shared/errors';
import { readKeyFile } from '../files/key-file';

const PUTTY_HEADER = /^PuTTY-User-Key-File-(\d+):/m;
/** sshpk reads this format, although its types do not list it. */
const PUTTY_FORMAT = 'putty' as PrivateKeyFormatType;

function refusal(message: string, hint?: string): SextantError {
  return new SextantError('SshLogin', message, { hint });
}

function parseDirectly(bytes: Buffer | string, passphrase?: string): ParsedKey | Error {
  try {
    return ssh2.utils.parseKey(bytes, passphrase) ?? new Error('The file holds no key.');
  } catch (error) {
    return error as Error;
  }
}

/** Converts PKCS #8, as PEM or DER, which Node reads and ssh2 does not. */
function plainPkcs8(bytes: Buffer, passphrase: string = ''): string {
  const format = bytes.includes('-----BEGIN') ? 'pem' : 'der';
  const key = createPrivateKey({ key: bytes, format, type: 'pkcs8', passphrase });
  return key.export({ type: 'pkcs8', format: 'pem' }).toString();
}

async function convert(bytes: Buffer, passphrase: string | undefined): Promise<ParsedKey | undefined> {
  const { default: sshpk } = await import('sshpk');
  try {
    const source = PUTTY_HEADER.test(bytes.toString())
      ? sshpk.parsePrivateKey(bytes, PUTTY_FORMAT, { passphrase })
      : sshpk.parsePrivateKey(plainPkcs8(bytes, passphrase), 'pkcs8');
    const key = parseDirectly(source.toString('openssh'));
    if (key instanceof Error) return undefined;
    // sshpk does not check a PuTTY file's checksum, so a wrong passphrase could give a key of noise.
    const sample = Buffer.from('sample');
    return key.verify(sample, key.sign(sample)) === true ? key : undefined;
  } catch {
    return undefined;
  }
}

function explainUnreadable(path: string, text: string, cause: string): SextantError {
  const isEncryptedPutty = /^Encryption: (?!none)/m.test(text);
  if (isEncryptedPutty && PUTTY_HEADER.exec(text)?.[1] !== '2')
    return refusal(
      `${path} is a PuTTY key of version 3 with a passphrase, which Sextant cannot decrypt.`,
      'In PuTTYgen choose Conversions → Export OpenSSH key, or run: puttygen KEY.ppk -O private-openssh -o KEY',
    );
  if (text.includes('BEGIN SSH2 ENCRYPTED PRIVATE KEY'))
    return refusal(`${path} is in the format of ssh.com.`, 'Convert it with: puttygen KEY -O private-openssh -o NEW');
  if (isEncryptedPutty || /ENCRYPTED/.test(text) || /passphrase/i.test(cause))
    return refusal('The SSH key is encrypted, and its passphrase is missing or wrong.');
  if (/\bsk-/.test(cause))
    return refusal(`${path} stands for a hardware security key.`, 'Sextant cannot use one. Log in with another key.');
  if (/PUBLIC KEY|^(ssh|ecdsa|sk)-\S+ AAAA/.test(text))
    return refusal(`${path} is a public key.`, 'Choose the private key, which usually has the same name without .pub.');
  if (PUTTY_HEADER.test(text) || text.includes('PRIVATE KEY'))
    return refusal(`${path} looks like a private key, but is damaged or of a kind that Sextant cannot use.`);
  return refusal(`${path} is not a private key in the OpenSSH, PEM, PKCS #8 or PuTTY format.`);
}

export async function readSshKey(path: string, passphrase: string | undefined): Promise<ParsedKey> {
  const bytes = await readKeyFile(path, 'SshLogin', 'Tunnel');
  const direct = parseDirectly(bytes, passphrase);
  if (!(direct instanceof Error) && direct.isPrivateKey()) return direct;
  const converted = await convert(bytes, passphrase);
  if (!converted) throw explainUnreadable(path, bytes.toString(), direct instanceof Error ? direct.message : '');
  return converted;
}
