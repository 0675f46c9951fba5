import { limits } from '../limits';
import { cstringEnd, documentEnd, isContainerCode, malformed, valueEnd } from './layout';
import { typeCodes } from './value';

/** Throws unless every length in the document adds up. Nothing is decoded. */
export function checkLayout(bytes: Uint8Array, start: number = 0, depth: number = 0): void {
  if (depth > limits.depth) throw malformed(`it is nested deeper than ${limits.depth} levels`);
  const last = documentEnd(bytes, start, bytes.length) - 1;
  for (let at = start + 4; at < last;) {
    const code = bytes[at] ?? 0;
    const value = cstringEnd(bytes, at + 1, last);
    at = valueEnd(bytes, code, value, last);
    if (isContainerCode(code)) checkLayout(bytes, value, depth + 1);
  }
}

/** The server puts the present time in place of a top-level Timestamp(0, 0), unless it is told not to. */
export function hasEmptyTimestamp(document: Uint8Array): boolean {
  const last = document.length - 1;
  for (let at = 4; at < last;) {
    const code = document[at] ?? 0;
    const value = cstringEnd(document, at + 1, last);
    at = valueEnd(document, code, value, last);
    if (code === typeCodes.timestamp && document.subarray(value, at).every((byte) => byte === 0)) return true;
  }
  return false;
}
