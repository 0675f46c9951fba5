// Any thrown thing as error data, with a hint that says what to try.
import {
  MongoError,
  MongoNetworkError,
  MongoServerError,
  MongoServerSelectionError,
  type ServerDescription,
} from 'mongodb';
import { tlsFix } from '../../shared/connections/checkup';
import { errorData, SextantError, type ErrorData } from '../../shared/errors';
import { withoutCredentials } from '../../shared/telemetry/redact';
import { describeFileError } from './file-errors';
import { describeViolation } from './violations';

const serverHints: Readonly<Record<string, string>> = {
  AuthenticationFailed:
    'Check the user name, the password and the authentication database (authSource), which is often admin.',
  CommandNotFound: 'This server does not have that feature.',
  NotImplemented: 'This server does not have that feature.',
  MechanismUnavailable: 'The server does not offer this way of logging in.',
  WriteConflict: 'Another transaction has written to the same document. Try again when it has ended.',
  CursorNotFound: 'The server closed the cursor, after a long pause or a restart. Run the query again.',
  QueryExceededMemoryLimitNoDiskUseAllowed: 'Sort on an indexed field, or narrow the filter.',
};

const networkHints: readonly (readonly [pattern: RegExp, hint: string])[] = [
  [
    /Socks5 Authentication|no accepted authentication/i,
    'The proxy refused the login. Check its user name and password under Tunnel.',
  ],
  [/Socks5 proxy rejected/, 'The far end of the tunnel cannot reach this host and port, or may not forward to it.'],
  [
    /querySrv|queryTxt/,
    'DNS has no MongoDB service record for this name. Check its spelling, or use mongodb:// with the hosts.',
  ],
  [
    /ENOTFOUND|EAI_AGAIN/,
    'The host name is not known to DNS. Check its spelling, and your VPN if it is a private name.',
  ],
  [/ECONNREFUSED/, 'Nothing listens on that port. Check that the server is running and that the port is right.'],
  [/\bSSL\b|\bTLS\b/, 'The TLS handshake failed. If the server does not use TLS, turn it off.'],
  [
    /ETIMEDOUT|timed out|EHOSTUNREACH|ENETUNREACH/,
    'The host did not answer. A firewall or an IP access list may be in the way.',
  ],
  [/closed|ECONNRESET|EPIPE/, 'The server closed the connection. It may have stopped, or it may require TLS.'],
  [/Invalid message size/, 'What listens on that port is not MongoDB.'],
];

const ELECTION_CODES =
  /^(NotWritablePrimary|NotPrimary|PrimarySteppedDown|InterruptedDueToReplStateChange|InterruptedAtShutdown|ShutdownInProgress)/;

export const NO_SUITABLE_MEMBER = {
  message: 'No member suits the read preference: there may be no primary.',
  hint: 'An election may be under way, or most members may be down. Another read preference, or a direct connection, reads meanwhile.',
  transient: true,
};

export function describeMembers(servers: readonly ServerDescription[]): NonNullable<ErrorData['members']> {
  return servers.map(({ address, error, type }) => ({
    address,
    problem: error?.message ?? (type === 'Unknown' ? 'timed out' : `answers as ${type}`),
  }));
}

export function networkHint(message: string): string | undefined {
  return tlsFix(message) ?? networkHints.find(([pattern]) => pattern.test(message))?.[1];
}

function describeUnauthorized({ message }: MongoServerError): Partial<ErrorData> {
  if (message.includes('requires authentication')) {
    return { message: 'This server requires a login.', hint: 'Edit the connection and add a user name and password.' };
  }
  // The server's message repeats the whole command, the user's filter included.
  const [, database, command, collection] =
    /^not authorized on (\S+) to execute command \{ (\w+): (?:"([^"]*)")?/.exec(message) ?? [];
  if (!command) return {};
  const explained = /\{ explain: \{ (update|delete): /.exec(message)?.[1];
  if (explained)
    return { message: `This account may not ${explained} documents here.`, hint: 'Ask for a role that grants it.' };
  const writes = /\{ \$(out|merge):/.test(message);
  if (writes)
    return { message: 'This account may not write where this pipeline does.', hint: 'Ask for a role that grants it.' };
  const privilege =
    {
      aggregate:
        /\$(changeStream|indexStats|collStats):/.exec(message)?.[1] ??
        (message.includes('$currentOp') ? 'inprog' : 'find'),
      profile: 'enableProfiler',
      drop: 'dropCollection',
      dropIndexes: 'dropIndex',
      killOp: 'killop',
      renameCollection: 'renameCollectionSameDB',
      count: 'find',
      delete: 'remove',
      explain: 'find',
      create: 'createCollection',
      createIndexes: 'createIndex',
    }[command] ?? command;
  const resource = collection ? `${database}.${collection}` : database;
  return {
    message: `This account lacks the ${privilege} privilege on ${resource}.`,
    hint: 'Ask for a role that grants it.',
  };
}

function describeServerError(error: MongoServerError): Partial<ErrorData> {
  const codeName = error.codeName ?? '';
  if (codeName === 'Unauthorized') return { codeName, ...describeUnauthorized(error) };
  const violation = describeViolation(error);
  if (violation) return violation;
  if (error.message.includes('hint provided does not correspond')) {
    return {
      codeName,
      message: 'The hint names no index of this collection.',
      hint: 'Correct or clear Hint under Options.',
    };
  }
  return { codeName, hint: serverHints[codeName], transient: ELECTION_CODES.test(codeName) };
}

export function describeError(error: unknown): ErrorData {
  const data = errorData(error);
  if (error instanceof SextantError || !(error instanceof Error)) return data;
  const ofFile = describeFileError(error);
  if (ofFile) return ofFile;
  const { code, syscall } = error as NodeJS.ErrnoException;
  const described: ErrorData = {
    ...data,
    message: withoutCredentials(data.message),
    code,
    labels: error instanceof MongoError ? error.errorLabels : [],
  };
  if (error instanceof MongoServerError) return { ...described, ...describeServerError(error) };
  const servers = error instanceof MongoServerSelectionError ? [...(error.reason?.servers.values() ?? [])] : [];
  // The driver's message is the first member's error, which misleads when other members answer.
  if (servers.some(({ type }) => type !== 'Unknown'))
    return { ...described, ...NO_SUITABLE_MEMBER, members: describeMembers(servers) };
  const network =
    error instanceof MongoNetworkError ||
    error instanceof MongoServerSelectionError ||
    code === 'EPIPE' ||
    syscall?.startsWith('query');
  return network ? { ...described, hint: networkHint(data.message), transient: true } : described;
}
