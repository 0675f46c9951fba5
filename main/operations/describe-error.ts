// Any thrown thing as error data, with a hint that says what to try.
import { MongoError, MongoServerError } from 'mongodb';
import { errorData, SextantError, type ErrorData } from '../../shared/errors';
import { withoutCredentials } from '../../shared/telemetry/redact';
import { describeFileError } from './file-errors';
import { describeNetworkError } from './network-errors';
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

const ELECTION_CODES =
  /^(NotWritablePrimary|NotPrimary|PrimarySteppedDown|InterruptedDueToReplStateChange|InterruptedAtShutdown|ShutdownInProgress)/;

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
  const { code } = error as NodeJS.ErrnoException;
  const described: ErrorData = {
    ...data,
    message: withoutCredentials(data.message),
    code,
    labels: error instanceof MongoError ? error.errorLabels : [],
  };
  if (error instanceof MongoServerError) return { ...described, ...describeServerError(error) };
  return { ...described, ...describeNetworkError(error) };
}
