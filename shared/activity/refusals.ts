import type { ErrorData } from '../errors';

const FINAL_CODES = /^(Unauthorized|AtlasError|CommandNotFound|CommandNotSupported|NotImplemented)$/;

/** Says whether asking again would be refused in the same way, so that a live view can stop asking. */
export function isFinalRefusal(error: ErrorData | undefined): boolean {
  return error !== undefined && (FINAL_CODES.test(error.codeName ?? '') || /^(Not|Un)supported$/i.test(error.name));
}
