// An SSH tunnel's settings ride in the connection string as options of Sextant's own, which no driver is given.
import { optionOf, withOption, type UriParts } from './uri';

export const sshOptionNames = [
  'sshHost',
  'sshPort',
  'sshUser',
  'sshAuth',
  'sshKeyFile',
  'sshHostKey',
  'sshPassword',
  'sshKeyPassphrase',
  'sshJumpKeys',
] as const;
export const sshAuths = ['password', 'key', 'agent'] as const;
export const SSH_PORT = 22;

export interface SshSettings {
  /** A name, or an alias of the user's SSH config, which also gives what is left out here. */
  host: string;
  port?: number;
  user?: string;
  auth: (typeof sshAuths)[number];
  keyFile?: string;
  /** The fingerprint that the person has confirmed. */
  hostKey?: string;
  /** The same for each jump host, by its address. */
  jumpKeys: ReadonlyMap<string, string>;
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

/** It may stand in a whole line of `ssh-keygen -l`. Its + is a space to what reads a URI, unless it was escaped. */
export function fingerprintIn(text: string): string | undefined {
  return /SHA256:[A-Za-z0-9+/ ]{43}/.exec(text)?.[0].replaceAll(' ', '+');
}

/** One of the comma-separated entries of `sshJumpKeys`. */
export function jumpKeyEntry(address: string, fingerprint: string): string {
  return `${address}=${fingerprint}`;
}

function parseJumpKeys(text: string = ''): Map<string, string> {
  const entries = text.split(',').flatMap((entry): [string, string][] => {
    const [address = '', rest = ''] = entry.split('=');
    const fingerprint = fingerprintIn(rest);
    return fingerprint ? [[address.trim(), fingerprint]] : [];
  });
  return new Map(entries);
}

/** Adds the `hostKey` of an error, which the person has confirmed. It never replaces a key that is trusted already. */
export function withHostKey(parts: UriParts, hostKey: string): UriParts {
  const offered = parseJumpKeys(hostKey);
  if (offered.size === 0) return optionOf(parts, 'sshHostKey') ? parts : withOption(parts, 'sshHostKey', hostKey);
  const all = new Map([...offered, ...parseJumpKeys(optionOf(parts, 'sshJumpKeys'))]);
  return withOption(parts, 'sshJumpKeys', [...all].map((entry) => jumpKeyEntry(...entry)).join(','));
}

export function sshOf(parts: UriParts): SshSettings | undefined {
  const [host, port, user, auth, keyFile, hostKey = '', password, passphrase, jumpKeys] = sshOptionNames.map((name) =>
    optionOf(parts, name),
  );
  if (!host) return undefined;
  const implied = keyFile ? 'key' : password ? 'password' : 'agent';
  return {
    host,
    port: port === undefined ? undefined : Number(port),
    user,
    auth: sshAuths.find((one) => one === auth) ?? implied,
    keyFile,
    hostKey: fingerprintIn(hostKey),
    jumpKeys: parseJumpKeys(jumpKeys),
    password,
    passphrase,
  };
}
