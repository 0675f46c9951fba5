// This file turns anything that was thrown into error data, with a hint that says what to try.
import { MongoError, MongoServerError } from 'mongodb';
import { errorData, SextantError, type ErrorData } from '../../../shared/errors';
import { withoutCredentials } from '../../../shared/telemetry/redact';
import { describeDeploymentError } from './deployment-errors';
import { describeFileError } from './file-errors';
import { describeNetworkError } from './network-errors';
import { describeUnauthorized } from './unauthorized';
import { describeViolation } from './violations';

const serverHints: Readonly<Record<string, string>> = {
  AuthenticationFailed:
    'Check the user name, the password and the authentication database (authSource), which is often admin.',
  MechanismUnavailable: 'The server does not offer this way of logging in.',
  WriteConflict: 'Another transaction has written to the same document. Try again when it has ended.',
  CursorNotFound: 'The server closed the cursor, after a long pause or a restart. Run the query again.',
  QueryExceededMemoryLimitNoDiskUseAllowed: 'Sort on an indexed field, or narrow the filter.',
};

const ELECTION_CODES =
  /^(NotWritablePrimary|NotPrimary|PrimarySteppedDown|InterruptedDueToReplStateChange|InterruptedAtShutdown|ShutdownInProgress)/;

function describeServerError(error: MongoServerError): Partial<ErrorData> {
  const codeName = error.codeName ?? '';
  if (codeName === 'Unauthorized') return { codeName, ...describeUnauthorized(error.message) };
  const violation = describeViolation(error);
  if (violation) return violation;
  if (error.message.includes('hint provided does not correspond')) {
    return {
      codeName,
      message: 'The hint names no index of this collection.',
      hint: 'Correct or clear Hint under Options.',
    };
  }
  // Atlas refuses a login with a code of its own.
  const hint = /^bad auth/.test(error.message) ? serverHints.AuthenticationFailed : serverHints[codeName];
  return { codeName, ...(hint ? { hint } : describeDeploymentError(error)), transient: ELECTION_CODES.test(codeName) };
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
