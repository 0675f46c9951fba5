import { createPrivateKey, generateKeyPairSync, randomBytes, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import forge from 'node-forge';

const DAY_MS = 86_400_000;
export const KEY_PASSWORD = 'key password';
export const CLIENT_SUBJECT = 'CN=ada,O=clients';

const newKey = () =>
  generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs1', format: 'pem' });

function issue(
  organisation: string,
  name: string,
  extensions: object[],
  issuer?,
  { pem = newKey(), lastDay = 1 } = {},
) {
  const key = forge.pki.privateKeyFromPem(pem);
  const certificate = forge.pki.createCertificate();
  certificate.publicKey = forge.pki.setRsaPublicKey(key.n, key.e);
  certificate.serialNumber = `01${randomBytes(8).toString('hex')}`;
  Object.assign(certificate.validity, {
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + lastDay * DAY_MS),
  });
  certificate.setSubject([
    { shortName: 'O', value: organisation },
    { shortName: 'CN', value: name },
  ]);
  certificate.setIssuer((issuer?.certificate ?? certificate).subject.attributes);
  certificate.setExtensions(extensions);
  certificate.sign(issuer?.key ?? key, forge.md.sha256.create());
  return { key, certificate, pem, text: forge.pki.certificateToPem(certificate) };
}

/**
 * Writes an authority, a server's certificate for 127.0.0.1 alone, and a client's with an encrypted key, in several
 * forms.
 */
export function writeCertificates(dir: string) {
  const authority = issue('tests', 'authority', [{ name: 'basicConstraints', cA: true }]);
  const server = issue(
    'servers',
    'server',
    [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
    authority,
  );
  const client = issue('clients', 'ada', [{ name: 'extKeyUsage', clientAuth: true }], authority);
  const locked = createPrivateKey(client.pem).export({
    type: 'pkcs8',
    format: 'pem',
    cipher: 'aes-256-cbc',
    passphrase: KEY_PASSWORD,
  });
  const expired = issue('clients', 'ada', [], authority, { pem: client.pem, lastDay: -0.5 });
  const stranger = issue('strangers', 'eve', [], undefined, { pem: client.pem });
  const pkcs12 = forge.pkcs12.toPkcs12Asn1(client.key, [client.certificate], KEY_PASSWORD, { algorithm: '3des' });
  const write = (name: string, text: string | Buffer) => {
    writeFileSync(join(dir, name), text);
    return join(dir, name);
  };
  return {
    ca: write('ca.pem', authority.text),
    server: write('server.pem', server.text + server.pem),
    client: write('client.pem', client.text + locked),
    caAsDer: write('ca.cer', new X509Certificate(authority.text).raw),
    certificateAlone: write('client.crt', client.text),
    keyAlone: write('client.key', locked),
    chainFirst: write('chain-first.pem', authority.text + client.text + locked),
    pkcs12: write('client.p12', Buffer.from(forge.asn1.toDer(pkcs12).getBytes(), 'latin1')),
    expired: write('expired.pem', expired.text + expired.pem),
    stranger: write('stranger.pem', stranger.text + stranger.pem),
  };
}
