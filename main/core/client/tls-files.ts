// This file reads the certificates and keys of a connection in the forms that people have them. The driver reads only
// PEM.
import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { Socket } from 'node:net';
import { createSecureContext, TLSSocket } from 'node:tls';
import type { MongoClientOptions } from 'mongodb';
import { clientCertificateFileOf, usesTls } from '../../../shared/connections/options';
import { optionOf, withOption, type UriParts } from '../../../shared/connections/uri';
import { messageOf, SextantError } from '../../../shared/errors';
import { readKeyFile } from '../files/key-file';

const FILE_OPTIONS = ['tlsCAFile', 'tlsCRLFile', 'tlsCertificateKeyFile', 'tlsCertificateFile', 'tlsPrivateKeyFile'];
const PEM_CERTIFICATE = /-----BEGIN ((?:TRUSTED |X509 )?CERTIFICATE)-----[^]*?-----END \1-----/g;
/** A PKCS #12 file opens with its version, 3, in these bytes. */
const PKCS12_VERSION = Buffer.of(2, 1, 3);

export interface TlsFiles {
  options: Pick<MongoClientOptions, 'ca' | 'crl' | 'cert' | 'key' | 'pfx'>;
  clientCertificate?: X509Certificate;
}

function refusal(message: string, hint?: string): SextantError {
  return new SextantError('TlsFile', message, { hint });
}

function read(path: string): Promise<Buffer> {
  return readKeyFile(path, 'TlsFile', 'TLS');
}

function isPem(bytes: Buffer): boolean {
  return bytes.includes('-----BEGIN ');
}

function isPkcs12(bytes: Buffer): boolean {
  return bytes[0] === 0x30 && bytes.subarray(2, 9).includes(PKCS12_VERSION);
}

/** Returns the certificates in the file's order. A DER file holds only one. */
function certificatesIn(bytes: Buffer): X509Certificate[] {
  const encoded = isPem(bytes) ? (bytes.toString().match(PEM_CERTIFICATE) ?? []) : [bytes];
  return encoded.flatMap((one) => {
    try {
      return [new X509Certificate(one)];
    } catch {
      return [];
    }
  });
}

async function readAuthorities(path: string): Promise<Buffer | string> {
  const bytes = await read(path);
  // A bundle goes to TLS as it is, since parsing hundreds of certificates twice would be felt.
  if (isPem(bytes) && bytes.toString().match(PEM_CERTIFICATE)) return bytes;
  const [certificate] = certificatesIn(bytes);
  if (certificate) return certificate.toString();
  const convert = /\.p7[bc]$/i.test(path)
    ? 'Convert it with: openssl pkcs7 -print_certs -in FILE -out ca.pem (add -inform DER for a binary file)'
    : 'Under TLS, give the certificate of the authority that signed the server’s.';
  throw refusal(`${path} holds no certificate in the PEM or DER format.`, convert);
}

async function readRevocations(path: string): Promise<Buffer | string> {
  const bytes = await read(path);
  const lines = bytes.toString('base64').replace(/.{64}(?!$)/g, '$&\n');
  const crl = isPem(bytes) ? bytes : `-----BEGIN X509 CRL-----\n${lines}\n-----END X509 CRL-----\n`;
  try {
    createSecureContext({ crl });
  } catch {
    throw refusal(`${path} holds no revocation list in the PEM or DER format.`);
  }
  return crl;
}

function keyIn(bytes: Buffer, path: string, passphrase: string): KeyObject {
  const format = isPem(bytes) ? 'pem' : 'der';
  for (const type of ['pkcs8', 'pkcs1', 'sec1'] as const) {
    try {
      return createPrivateKey({ key: bytes, format, type, passphrase });
    } catch {
      // A DER key does not say which of the three encodings it has, so the next one is tried.
    }
  }
  if (bytes.includes('ENCRYPTED'))
    throw refusal(`The client key in ${path} is encrypted, and its password is missing or wrong.`);
  throw refusal(
    `${path} holds no private key that can be read.`,
    'If the key is in a file of its own, name that under TLS as the client key (tlsPrivateKeyFile).',
  );
}

function openPkcs12(pfx: Buffer, path: string, passphrase: string): TlsFiles {
  try {
    const socket = new TLSSocket(new Socket(), { secureContext: createSecureContext({ pfx, passphrase }) });
    const clientCertificate = socket.getX509Certificate();
    socket.destroy();
    return { options: { pfx }, clientCertificate };
  } catch (error) {
    if (/mac.verify|password/i.test(messageOf(error)))
      throw refusal(`${path} is encrypted, and its password is missing or wrong.`);
    throw refusal(
      `The PKCS #12 file ${path} cannot be opened: ${messageOf(error)}.`,
      'Convert it with: openssl pkcs12 -legacy -in FILE -out client.pem',
    );
  }
}

async function readClient(path: string, keyPath: string, passphrase: string): Promise<TlsFiles> {
  const bytes = await read(path);
  if (isPkcs12(bytes)) return openPkcs12(bytes, path, passphrase);
  const certificates = certificatesIn(bytes);
  if (certificates.length === 0) throw refusal(`${path} holds no certificate in the PEM, DER or PKCS #12 format.`);
  const key = keyIn(keyPath === path ? bytes : await read(keyPath), keyPath, passphrase);
  const clientCertificate = certificates.find((certificate) => certificate.checkPrivateKey(key));
  if (!clientCertificate)
    throw refusal(
      `The private key in ${keyPath} does not belong to the certificate in ${keyPath === path ? 'the same file' : path}.`,
      'Use the key with which this certificate was requested.',
    );
  // TLS takes the first certificate for the client's own, and the others for its chain.
  const chain = [clientCertificate, ...certificates.filter((other) => other !== clientCertificate)];
  const cert = chain.map((certificate) => certificate.toString()).join('');
  return { options: { cert, key: key.export({ type: 'pkcs8', format: 'pem' }) }, clientCertificate };
}

/** The driver is given what the files hold, and must not look for them itself. */
export function withoutTlsFiles(parts: UriParts): UriParts {
  return FILE_OPTIONS.reduce((rest, name) => withOption(rest, name, ''), parts);
}

export async function readTlsFiles(parts: UriParts): Promise<TlsFiles> {
  if (!usesTls(parts)) return { options: {} };
  const authorityPath = optionOf(parts, 'tlsCAFile');
  const revocationPath = optionOf(parts, 'tlsCRLFile');
  const clientPath = clientCertificateFileOf(parts);
  const passphrase = optionOf(parts, 'tlsCertificateKeyFilePassword') ?? '';
  const files: TlsFiles = clientPath
    ? await readClient(clientPath, optionOf(parts, 'tlsPrivateKeyFile') || clientPath, passphrase)
    : { options: {} };
  if (authorityPath) files.options.ca = await readAuthorities(authorityPath);
  if (revocationPath) files.options.crl = await readRevocations(revocationPath);
  return files;
}
