import { SextantError } from '../../../shared/errors';
import { describeError } from './describe-error';
import { isRefusal, isUnsupported } from './refusals';

/**
 * Replaces the refusal of a hosted plan or of a compatible server with a sentence, which also tells a live view to stop
 * asking. `doing` completes "This server does not …". A missing privilege is left for `describeError` to name.
 */
export function plainRefusal(error: unknown, doing: string): unknown {
  // The server's own words may say more.
  const details = { hint: `The server said: ${describeError(error).message}` };
  if (isRefusal(error, 'AtlasError'))
    return new SextantError('NotSupported', `Atlas does not ${doing} on this tier, or for this account.`, details);
  return isUnsupported(error) ? new SextantError('NotSupported', `This server does not ${doing}.`, details) : error;
}

export function withPlainRefusal<T>(doing: string, request: Promise<T>): Promise<T> {
  return request.catch((error: unknown) => {
    throw plainRefusal(error, doing);
  });
}
