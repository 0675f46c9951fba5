import { limits } from '../limits';
import { concatBytes, toHex } from './bytes';
import { cstringEnd, int32At, malformed, stringEnd } from './layout';
import { BsonNode } from './node';
import { decodeUtf8, hasInvalidUtf8 } from './utf8';
import { arrayOf, documentOf, type BsonDocument, type BsonOf, type BsonValue } from './value';

export const USUAL_NAN_BITS = 0x7ff8_0000_0000_0000n;
export const OLD_BINARY_SUBTYPE = 2;

/** Says what to do with a string that is not UTF-8. Use `keep` for data that a server has already stored. */
export type InvalidText = 'keep' | 'refuse';

function checked(text: string, invalid: InvalidText): string {
  if (invalid === 'refuse' && hasInvalidUtf8(text)) throw malformed('a string is not valid UTF-8');
  return text;
}

function view({ bytes, start, byteLength }: BsonNode): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset + start, byteLength);
}

export function doubleFromBits(bits: bigint): BsonOf<'double'> {
  const value = new Float64Array(BigUint64Array.of(bits).buffer)[0] ?? NaN;
  return Number.isNaN(value) && bits !== USUAL_NAN_BITS ? { type: 'double', value, bits } : { type: 'double', value };
}

function readBinary({ bytes, start, end }: BsonNode): BsonValue {
  const subtype = bytes[start + 4] ?? 0;
  if (subtype !== OLD_BINARY_SUBTYPE) return { type: 'binData', subtype, bytes: bytes.subarray(start + 5, end) };
  if (end < start + 9 || int32At(bytes, start + 5) !== end - start - 9) {
    throw malformed('a binary value of subtype 2 has two different lengths');
  }
  return { type: 'binData', subtype, bytes: bytes.subarray(start + 9, end) };
}

function readDocument(node: BsonNode, invalid: InvalidText, depth: number): BsonDocument {
  return documentOf(
    Array.from(node.children(), (child) => [checked(child.name, invalid), read(child, invalid, depth + 1)]),
  );
}

function read(node: BsonNode, invalid: InvalidText, depth: number): BsonValue {
  if (depth > limits.depth) throw malformed(`it is nested deeper than ${limits.depth} levels`);
  const { bytes, start, end, type } = node;
  const text = (from: number, afterNul: number): string =>
    checked(decodeUtf8(bytes.subarray(from, afterNul - 1)), invalid);
  switch (type) {
    case 'object':
      return readDocument(node, invalid, depth);
    case 'array':
      return arrayOf(Array.from(node.children(), (child) => read(child, invalid, depth + 1)));
    case 'string':
    case 'symbol':
      return { type, value: text(start + 4, end) };
    case 'javascript':
      return { type, code: text(start + 4, end) };
    case 'double':
      return doubleFromBits(view(node).getBigUint64(0, true));
    case 'int':
      return { type, value: int32At(bytes, start) };
    case 'long':
      return { type, value: view(node).getBigInt64(0, true) };
    case 'date':
      return { type, ms: view(node).getBigInt64(0, true) };
    case 'timestamp':
      return { type, t: int32At(bytes, start + 4) >>> 0, i: int32At(bytes, start) >>> 0 };
    case 'decimal':
      return { type, bytes: bytes.subarray(start, end) };
    case 'objectId':
      return { type, hex: toHex(bytes.subarray(start, end)) };
    case 'binData':
      return readBinary(node);
    case 'bool':
      if ((bytes[start] ?? 0) > 1) throw malformed('a boolean is neither 0 nor 1');
      return { type, value: bytes[start] === 1 };
    case 'regex': {
      const flagsAt = cstringEnd(bytes, start, end);
      return { type, pattern: text(start, flagsAt), flags: text(flagsAt, end) };
    }
    case 'dbPointer':
      return { type, namespace: text(start + 4, end - 12), hex: toHex(bytes.subarray(end - 12, end)) };
    case 'javascriptWithScope': {
      const scope = BsonNode.document(bytes, stringEnd(bytes, start + 4, end), end);
      if (scope.end !== end) throw malformed('code and its scope do not fill their length');
      return { type, code: text(start + 8, scope.start), scope: readDocument(scope, invalid, depth) };
    }
    case 'null':
    case 'undefined':
    case 'minKey':
    case 'maxKey':
      return { type };
  }
}

/** Decodes a value that came from a server. Binary values are views of the node's buffer. */
export function valueOf(node: BsonNode): BsonValue {
  return read(node, 'keep', 0);
}

export function decodeDocument(bytes: Uint8Array, invalid: InvalidText = 'refuse'): BsonDocument {
  const node = BsonNode.document(bytes);
  if (node.end !== bytes.length) throw malformed('bytes follow the end of the document');
  return readDocument(node, invalid, 0);
}

/** Decodes a type byte and the value that follows it. */
export function decodeElement(element: Uint8Array): BsonValue {
  const bytes = concatBytes([
    new Uint8Array(4),
    element.subarray(0, 1),
    Uint8Array.of(0),
    element.subarray(1),
    Uint8Array.of(0),
  ]);
  new DataView(bytes.buffer).setInt32(0, bytes.length, true);
  const [first, second] = decodeDocument(bytes, 'keep').fields;
  if (!first || second) throw malformed('expected one value');
  return first[1];
}

export function valueAt(node: BsonNode | undefined, ...path: string[]): BsonValue | undefined {
  const found = node?.at(path);
  return found && valueOf(found);
}
