import type { ErrorData } from '../errors';

/** Says whether asking again would be refused in the same way, so that a live view can stop asking. */
export function isFinalRefusal(error: ErrorData | undefined): boolean {
  return error?.name === 'NotSupported' || error?.codeName === 'Unauthorized';
}
