import { randomUUID } from 'node:crypto';
import type { ConnectionColor } from '../../../shared/connections/identity';
import type { SecretName, Secrets } from '../../../shared/connections/secret-names';
import { usesSecret, joinSecrets, namesOf, neededSecrets, splitSecrets } from '../../../shared/connections/secrets';
import { withHostKey } from '../../../shared/connections/ssh';
import { formatUri, parseUri, type UriParts } from '../../../shared/connections/uri';
import { SextantError } from '../../../shared/errors';
import type { SavedConnection } from '../storage/profile';
import type { StoredFile } from '../storage/stored-file';
import type { Keychain } from './keychain';

export interface ConnectionEdit {
  id?: string;
  name: string;
  color: ConnectionColor;
  uri: string;
  remember: boolean;
  /** The connection needs these secrets, although its URI does not show that. */
  asks?: SecretName[];
}

/** Stores the saved connections. A secret reaches the disk only through the keychain. */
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

  /** Returns the connection's URI with its secrets, which are the given ones or else the keychain's. */
  async uriWithSecrets(id: string, given?: Secrets): Promise<UriParts> {
    const saved = this.get(id);
    const secrets = given ?? (await this.#unseal(saved));
    if (!secrets) {
      throw new SextantError('KeychainLocked', 'The keychain did not give up the password of this connection.', {
        hint: 'Unlock the keychain and try again, or edit the connection and type the password.',
      });
    }
    return joinSecrets(parseUri(saved.uri), secrets);
  }

  /** Returns an edited URI with the stored secrets that the edit left blank. */
  async completeEditedUri(id: string | undefined, uri: string): Promise<UriParts> {
    const parts = parseUri(uri);
    const stored = id === undefined ? undefined : await this.#unseal(this.get(id));
    if (!stored) return parts;
    const { open, secrets } = splitSecrets(parts);
    const stillUsed = Object.fromEntries(
      namesOf(stored)
        .filter((name) => usesSecret(open, name))
        .map((name) => [name, stored[name]]),
    );
    return joinSecrets(open, { ...stillUsed, ...secrets });
  }

  /**
   * Stores the connection but not its protection, which `saveConnection` adds. `newId` is for a connection that has no
   * id yet.
   */
  async save(
    { id, name, color, uri, remember, asks = [] }: ConnectionEdit,
    newId: string = randomUUID(),
  ): Promise<string> {
    const { open, secrets } = splitSecrets(await this.completeEditedUri(id, uri));
    const given = namesOf(secrets);
    const before = id === undefined ? undefined : this.get(id);
    const earlier = before?.secretNames ?? asks;
    const secretNames = [
      ...new Set([...neededSecrets(open), ...given, ...earlier.filter((secret) => usesSecret(open, secret))]),
    ];
    const keep =
      remember && given.length > 0 && given.length === secretNames.length && (await this.keychain.available());
    // A locked keychain gives up nothing now, and must still have the same secrets once it is unlocked.
    const untouched = remember && given.length === 0 && secretNames.toSorted().join() === earlier.toSorted().join();
    const sealed = keep ? await this.keychain.seal(JSON.stringify(secrets)) : untouched ? before?.sealed : undefined;
    const saved: SavedConnection = { id: id ?? newId, name, color, uri: formatUri(open), secretNames, sealed };
    await this.file.commit((all) =>
      id === undefined ? [...all, saved] : all.map((other) => (other.id === id ? saved : other)),
    );
    return saved.id;
  }

  /** Stores the fingerprint that the user has confirmed. It never replaces an earlier one. */
  trustHostKey(id: string, hostKey: string): Promise<void> {
    const trusting = (saved: SavedConnection): SavedConnection => ({
      ...saved,
      uri: formatUri(withHostKey(parseUri(saved.uri), hostKey)),
    });
    return this.file.commit((all) => all.map((saved) => (saved.id === id ? trusting(saved) : saved)));
  }

  remove(id: string): Promise<void> {
    return this.file.commit((all) => all.filter((connection) => connection.id !== id));
  }

  async #unseal({ sealed }: SavedConnection): Promise<Secrets | undefined> {
    try {
      return sealed === undefined ? {} : (JSON.parse(await this.keychain.unseal(sealed)) as Secrets);
    } catch {
      return undefined;
    }
  }
}
