// This file finds where BSON elements begin and end. It checks every length, and decodes and allocates nothing.
import { SextantError } from '../errors';
import { typeCodes } from './value';

export function malformed(problem: string): SextantError {
  return new SextantError('MalformedBson', `Malformed BSON: ${problem}.`);
}

export function int32At(bytes: Uint8Array, at: number): number {
  return (bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16) | ((bytes[at + 3] ?? 0) << 24);
}

/** Returns the offset after the NUL that ends the C string at `at`. */
export function cstringEnd(bytes: Uint8Array, at: number, limit: number): number {
  let end = at;
  while (end < limit && bytes[end] !== 0) end++;
  if (end >= limit) throw malformed('a name or pattern has no end');
  return end + 1;
}

function terminatedEnd(bytes: Uint8Array, end: number, smallest: number, limit: number, what: string): number {
  if (end < smallest || end > limit) throw malformed(`${what} has an impossible length`);
  if (bytes[end - 1] !== 0) throw malformed(`${what} does not end where its length says`);
  return end;
}

export function stringEnd(bytes: Uint8Array, at: number, limit: number): number {
  return terminatedEnd(bytes, at + 4 + int32At(bytes, at), at + 5, limit, 'a string');
}

export function documentEnd(bytes: Uint8Array, at: number, limit: number): number {
  return terminatedEnd(bytes, at + int32At(bytes, at), at + 5, limit, 'a document');
}

function uncheckedEnd(bytes: Uint8Array, code: number, at: number, limit: number): number {
  switch (code) {
    case typeCodes.string:
    case typeCodes.javascript:
    case typeCodes.symbol:
      return stringEnd(bytes, at, limit);
    case typeCodes.object:
    case typeCodes.array:
    case typeCodes.javascriptWithScope:
      return documentEnd(bytes, at, limit);
    case typeCodes.int:
      return at + 4;
    case typeCodes.double:
    case typeCodes.date:
    case typeCodes.timestamp:
    case typeCodes.long:
      return at + 8;
    case typeCodes.objectId:
      return at + 12;
    case typeCodes.decimal:
      return at + 16;
    case typeCodes.bool:
      return at + 1;
    case typeCodes.null:
    case typeCodes.undefined:
    case typeCodes.minKey:
    case typeCodes.maxKey:
      return at;
    case typeCodes.binData:
      if (int32At(bytes, at) < 0) throw malformed('a binary value has a negative length');
      return at + 5 + int32At(bytes, at);
    case typeCodes.regex:
      return cstringEnd(bytes, cstringEnd(bytes, at, limit), limit);
    case typeCodes.dbPointer:
      return stringEnd(bytes, at, limit) + 12;
    default:
      throw malformed(`0x${code.toString(16)} is not a type`);
  }
}

/** Returns the offset after the value of type `code` that starts at `at`. */
export function valueEnd(bytes: Uint8Array, code: number, at: number, limit: number): number {
  const end = uncheckedEnd(bytes, code, at, limit);
  if (end > limit) throw malformed('a value runs past the end of its document');
  return end;
}

export function isContainerCode(code: number): boolean {
  return code === typeCodes.object || code === typeCodes.array;
}
