// The problems of a connection string's options, keyed by option so that a form can show each beside its field.
import { isSshOption, sshAuths, sshOf } from './ssh';
import { optionOf, type UriParts } from './uri';

export type OptionProblems = Partial<Record<string, string>>;

const MOST = 2 ** 31 - 1;

const ranges: Readonly<Record<string, readonly [least: number, most: number]>> = {
  maxPoolSize: [0, 100_000],
  minPoolSize: [0, 100_000],
  maxConnecting: [1, 100_000],
  maxIdleTimeMS: [0, MOST],
  waitQueueTimeoutMS: [0, MOST],
  connectTimeoutMS: [0, MOST],
  socketTimeoutMS: [0, MOST],
  serverSelectionTimeoutMS: [0, MOST],
  heartbeatFrequencyMS: [500, MOST],
  timeoutMS: [0, MOST],
  zlibCompressionLevel: [-1, 9],
  proxyPort: [1, 65535],
  sshPort: [1, 65535],
};

export function usesTls(parts: UriParts): boolean {
  return (optionOf(parts, 'tls') ?? optionOf(parts, 'ssl') ?? String(parts.srv)) === 'true';
}

/** `tlsCertificateFile` is the Go driver's name for a certificate whose key is in `tlsPrivateKeyFile`. */
export function clientCertificateFileOf(parts: UriParts): string | undefined {
  return optionOf(parts, 'tlsCertificateKeyFile') ?? optionOf(parts, 'tlsCertificateFile');
}

export function mechanismOf(parts: UriParts): string {
  return optionOf(parts, 'authMechanism')?.toUpperCase() ?? 'DEFAULT';
}

export function optionProblems(parts: UriParts): OptionProblems {
  const problems: OptionProblems = {};
  const given = (name: string): string | undefined => optionOf(parts, name);
  const check = (name: string, wrong: unknown, problem: string): void => {
    if (wrong) problems[name] ??= problem;
  };
  for (const [name, [least, most]] of Object.entries(ranges)) {
    const text = given(name) ?? String(least);
    check(
      name,
      !/^-?\d+$/.test(text) || Number(text) < least || Number(text) > most,
      `${name} is a whole number from ${least} to ${most}.`,
    );
  }
  check(
    'minPoolSize',
    Number(given('minPoolSize')) > (Number(given('maxPoolSize') ?? 100) || Infinity),
    'minPoolSize cannot be more than maxPoolSize.',
  );
  check(
    'directConnection',
    given('directConnection') === 'true' && (parts.srv || parts.hosts.includes(',')),
    'A direct connection takes one host, and no SRV record.',
  );
  const mechanism = mechanismOf(parts);
  check('authMechanism', /GSSAPI|OIDC/.test(mechanism), 'Sextant has no Kerberos or OIDC login.');
  check('authMechanism', /SCRAM|PLAIN/.test(mechanism) && !parts.username, `${mechanism} needs a user name.`);
  check(
    'authMechanism',
    mechanism === 'MONGODB-X509' && !(usesTls(parts) && clientCertificateFileOf(parts)),
    'X.509 needs TLS with a client certificate.',
  );
  check(
    'tlsPrivateKeyFile',
    given('tlsPrivateKeyFile') && !clientCertificateFileOf(parts),
    'A client key needs its certificate.',
  );
  check('proxyHost', !given('proxyHost') && (given('proxyPort') ?? given('proxyUsername')), 'The proxy needs a host.');
  const ssh = sshOf(parts);
  check('sshHost', !ssh && parts.options.some(isSshOption), 'The SSH tunnel needs a host.');
  check('sshHost', ssh && given('proxyHost'), 'A connection goes through SSH or through a proxy, not both.');
  check(
    'sshAuth',
    !sshAuths.some((auth) => auth === (given('sshAuth') ?? auth)),
    `sshAuth is one of ${sshAuths.join(', ')}.`,
  );
  check(
    'sshHostKey',
    ssh && given('sshHostKey') && !ssh.hostKey,
    'sshHostKey is a fingerprint as ssh-keygen -l prints it: SHA256: and 43 characters.',
  );
  return problems;
}
