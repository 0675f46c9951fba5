// The settings of an SSH tunnel are options of Sextant's own in the connection string. No driver is given them.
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
  /** A host name, or an alias from the user's SSH config. The config also supplies the settings left out here. */
  host: string;
  port?: number;
  user?: string;
  auth: (typeof sshAuths)[number];
  keyFile?: string;
  /** The fingerprint of the host's key, which the user has confirmed. */
  hostKey?: string;
  /** The confirmed fingerprint of each jump host, by its address. */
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

/**
 * The text may be a whole line of `ssh-keygen -l`. A URI parser turns an unescaped + into a space, so that is undone.
 */
export function fingerprintIn(text: string): string | undefined {
  return /SHA256:[A-Za-z0-9+/ ]{43}/.exec(text)?.[0].replaceAll(' ', '+');
}

/** Returns one of the comma-separated entries of `sshJumpKeys`. */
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

/** Adds the `hostKey` of an error, which the user has confirmed. It never replaces a key that is trusted already. */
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
