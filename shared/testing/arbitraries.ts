import fc from 'fast-check';
import { toHex } from '../bson/bytes';
import { doubleFromBits } from '../bson/decode';
import { parseDecimal } from '../bson/scalars';
import { decodeUtf8 } from '../bson/utf8';
import type { BsonDocument, BsonValue } from '../bson/value';

const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length });
const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const hex = bytes(12).map(toHex);
const awkward = fc.string({ unit: fc.constantFrom(...'\\/[]"\'`“”‘’*$.{}\n\u2028 a1') });
const text = fc.oneof(fc.string({ unit: 'binary' }), awkward, fc.uint8Array().map(decodeUtf8));
const cstring = text.map((value) => value.replaceAll('\0', ''));
export const fieldName = fc.oneof(
  cstring,
  fc.constantFrom('$oid', '$date', '$code', '$numberLong', '__proto__', '_bsontype', 'toBSON', '20', '3', 'a', 'a.b'),
);

export const scalar: fc.Arbitrary<BsonValue> = fc.oneof(
  fc.double().map((value) => ({ type: 'double', value })),
  fc.oneof(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(0x7ff0n << 48n, 2n ** 63n - 1n)).map(doubleFromBits),
  text.map((value) => ({ type: 'string', value })),
  fc.record({
    type: fc.constant('binData'),
    subtype: fc.constantFrom(0, 2, 3, 4, 5, 9, 128, 255),
    bytes: fc.oneof(bytes(16), fc.uint8Array()),
  }),
  hex.map((hex) => ({ type: 'objectId', hex })),
  fc.boolean().map((value) => ({ type: 'bool', value })),
  fc
    .oneof(int64, fc.bigInt(-(10n ** 14n), 10n ** 15n), fc.bigInt(0n, 2n * 10n ** 12n))
    .map((ms) => ({ type: 'date', ms })),
  fc.record({
    type: fc.constant('regex'),
    pattern: cstring,
    flags: fc.subarray([...'ilmsux']).map((flags) => flags.join('')),
  }),
  fc.record({ type: fc.constant('dbPointer'), namespace: cstring, hex }),
  text.map((code) => ({ type: 'javascript', code })),
  text.map((value) => ({ type: 'symbol', value })),
  fc.integer().map((value) => ({ type: 'int', value })),
  fc.record({ type: fc.constant('timestamp'), t: uint32, i: uint32 }),
  int64.map((value) => ({ type: 'long', value })),
  bytes(16).map((bytes) => ({ type: 'decimal', bytes })),
  fc.tuple(int64, fc.integer({ min: -40, max: 40 })).map(([digits, exponent]) => parseDecimal(`${digits}E${exponent}`)),
  fc.constantFrom({ type: 'null' }, { type: 'undefined' }, { type: 'minKey' }, { type: 'maxKey' }),
);

export const { anyValue, anyDocument } = fc.letrec<{ anyValue: BsonValue; anyDocument: BsonDocument }>((tie) => ({
  anyDocument: fc
    .array(fc.tuple(fieldName, tie('anyValue')), { maxLength: 6 })
    .map((fields) => ({ type: 'object', fields })),
  anyValue: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: scalar, weight: 8 },
    tie('anyDocument'),
    fc.array(tie('anyValue'), { maxLength: 4 }).map((items) => ({ type: 'array', items })),
    fc.record({ type: fc.constant('javascriptWithScope'), code: text, scope: tie('anyDocument') }),
  ),
}));
