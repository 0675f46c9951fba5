import { randomUUID } from 'node:crypto';
import type { ConnectionColor } from '../../shared/connections/identity';
import type { Secrets } from '../../shared/connections/secret-names';
import { joinSecrets, namesOf, splitSecrets } from '../../shared/connections/secrets';
import { formatUri, parseUri, type UriParts } from '../../shared/connections/uri';
import { SextantError } from '../../shared/errors';
import type { SavedConnection } from '../storage/profile';
import type { StoredFile } from '../storage/stored-file';
import type { Keychain } from './keychain';

export interface ConnectionEdit {
  id?: string;
  name: string;
  color: ConnectionColor;
  uri: string;
  remember: boolean;
}

/** The stored side of connections. A secret reaches the disk only through the keychain. */
export class SavedConnections {
  constructor(
    readonly file: StoredFile<SavedConnection[]>,
    readonly keychain: Keychain,
  ) {}

  get(id: string): SavedConnection {
    const saved = this.file.value.find((connection) => connection.id === id);
    if (!saved) throw new SextantError('UnknownConnection', 'This connection has been removed.');
    return saved;
  }

  /** The saved connection's URI with its secrets: the given ones, or else the keychain's. */
  locate(id: string, given?: Secrets): UriParts {
    const saved = this.get(id);
    const secrets = given ?? this.#unseal(saved);
    if (!secrets) {
      throw new SextantError('KeychainLocked', 'The keychain did not give up the password of this connection.', {
        hint: 'Unlock the keychain and try again, or edit the connection and type the password.',
      });
    }
    return joinSecrets(parseUri(saved.uri), secrets);
  }

  /** An edited URI, with the stored secrets that the edit left blank. */
  complete(id: string | undefined, uri: string): UriParts {
    const parts = parseUri(uri);
    const stored = id === undefined ? undefined : this.#unseal(this.get(id));
    if (!stored) return parts;
    const { open, secrets } = splitSecrets(parts);
    return joinSecrets(open, { ...stored, password: parts.username ? stored.password : undefined, ...secrets });
  }

  async save({ id, name, color, uri, remember }: ConnectionEdit): Promise<string> {
    const { open, secrets } = splitSecrets(this.complete(id, uri));
    const given = namesOf(secrets);
    const earlier = id === undefined ? [] : this.get(id).secretNames.filter((secret) => secret !== 'password');
    const secretNames = [...new Set([...(usesPassword(open) ? (['password'] as const) : []), ...given, ...earlier])];
    const keep = remember && given.length > 0 && given.length === secretNames.length && this.keychain.available();
    const sealed = keep ? this.keychain.seal(JSON.stringify(secrets)) : undefined;
    const saved: SavedConnection = { id: id ?? randomUUID(), name, color, uri: formatUri(open), secretNames, sealed };
    const all = this.file.value;
    await this.file.set(id === undefined ? [...all, saved] : all.map((other) => (other.id === id ? saved : other)));
    return saved.id;
  }

  remove(id: string): Promise<void> {
    return this.file.set(this.file.value.filter((connection) => connection.id !== id));
  }

  #unseal({ sealed }: SavedConnection): Secrets | undefined {
    try {
      return sealed === undefined ? {} : (JSON.parse(this.keychain.unseal(sealed)) as Secrets);
    } catch {
      return undefined;
    }
  }
}

function usesPassword({ username, options }: UriParts): boolean {
  const passwordless = options.some(
    ([name, value]) => /^authMechanism$/i.test(name) && /X509|GSSAPI|OIDC/i.test(value),
  );
  return username !== '' && !passwordless;
}
