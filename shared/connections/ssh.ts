// An SSH tunnel's settings ride in the connection string as options of Sextant's own, which no driver is given.
import { optionOf, type UriParts } from './uri';

export const sshOptionNames = [
  'sshHost',
  'sshPort',
  'sshUser',
  'sshAuth',
  'sshKeyFile',
  'sshHostKey',
  'sshPassword',
  'sshKeyPassphrase',
] as const;
export const sshAuths = ['password', 'key', 'agent'] as const;
export const SSH_PORT = 22;

export interface SshSettings {
  host: string;
  port: number;
  user: string;
  auth: (typeof sshAuths)[number];
  keyFile?: string;
  /** The fingerprint that the person has confirmed. */
  hostKey?: string;
  password?: string;
  passphrase?: string;
}

export function isSshOption([name]: UriParts['options'][number]): boolean {
  return sshOptionNames.some((known) => known.toLowerCase() === name.toLowerCase());
}

export function withoutSsh(parts: UriParts): UriParts {
  return parts.options.some(isSshOption)
    ? { ...parts, options: parts.options.filter((option) => !isSshOption(option)) }
    : parts;
}

export function sshOf(parts: UriParts): SshSettings | undefined {
  const [host, port, user = '', auth, keyFile, hostKey, password, passphrase] = sshOptionNames.map((name) =>
    optionOf(parts, name),
  );
  if (!host) return undefined;
  const implied = keyFile ? 'key' : password ? 'password' : 'agent';
  // A fingerprint's + is a space to anything that reads a URI, unless it was escaped.
  return {
    host,
    port: Number(port ?? SSH_PORT),
    user,
    auth: sshAuths.find((one) => one === auth) ?? implied,
    keyFile,
    hostKey: hostKey?.replaceAll(' ', '+'),
    password,
    passphrase,
  };
}
