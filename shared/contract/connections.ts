import { z } from 'zod';
import type { CheckedHost } from '../connections/checkup';
import { connectionColors, type ConnectionColor } from '../connections/identity';
import { secretNames, type SecretName } from '../connections/secret-names';
import type { ErrorData } from '../errors';
import { limits } from '../limits';
import type { Policy } from '../policy/policy';
import { id, nothing, title } from './common';
import { call, subscription } from './define';
import { protection } from './policy';

export type ConnectionStatus =
  | { state: 'closed' }
  | { state: 'connecting'; detail?: string }
  | { state: 'connected' }
  /** The client was connected, and now has no server to use. The driver keeps trying. */
  | { state: 'reconnecting'; error: ErrorData }
  | { state: 'failed'; error: ErrorData };

export interface ConnectionInfo {
  id: string;
  name: string;
  color: ConnectionColor;
  /** The connection string without its secrets. */
  uri: string;
  /** The secrets that the keychain holds. */
  stored: SecretName[];
  /** The secrets to ask for before connecting. */
  asks: SecretName[];
  status: ConnectionStatus;
  policy: Policy;
  /** The servers that the connection found when it last connected, by address and by process id. */
  reached: string[];
  /** The reason why the connection has a protection that the user did not give it. */
  notice?: string;
}

export interface TestResult {
  product: string;
  version: string;
  deployment: string;
  roundTripMs: number;
}

export interface ConnectionImportResult {
  added: number;
  /** The number of connections that were already saved under the same name. */
  known: number;
  /** The number that took the protection of a saved connection to the same server. This is absent if none did. */
  inherited?: number;
  problems: string[];
}

const uri = z.string().max(limits.uriChars);
const secrets = z.partialRecord(z.enum(secretNames), z.string().max(limits.uriChars));

export const connectionsContract = {
  watch: subscription(nothing).emits<ConnectionInfo[]>(),
  /** With an `id`, secrets that the URI leaves out are taken from that saved connection. */
  test: call(z.strictObject({ id: id.optional(), uri })).returns<TestResult>(),
  /** Tries each step of reaching each server. Without a `uri`, it checks the one that the connection last tried. */
  check: call(z.strictObject({ id: id.optional(), uri: uri.optional() })).returns<CheckedHost[]>(),
  /** Stores the SSH server's key that the last attempt was offered, and tries again. */
  trustHostKey: call(z.strictObject({ id, hostKey: z.string().max(400) })).returns(),
  /** `export` and `import` ask for a file, and return undefined if the user cancels. */
  export: call(nothing).returns<number | undefined>(),
  import: call(nothing).returns<ConnectionImportResult | undefined>(),
  save: call(
    z.strictObject({
      id: id.optional(),
      name: title,
      color: z.enum(connectionColors),
      uri,
      remember: z.boolean(),
      protection: protection.optional(),
    }),
  ).returns<{ id: string }>(),
  /** Call this only when a password is about to be saved, because it may make the system prompt the user. */
  hasKeychain: call(nothing).returns<boolean>(),
  remove: call(z.strictObject({ id })).returns(),
  connect: call(z.strictObject({ id, secrets: secrets.optional() })).returns(),
  disconnect: call(z.strictObject({ id })).returns(),
  resetPlayground: call(nothing).returns(),
  playgroundUri: call(nothing).returns<string>(),
};
