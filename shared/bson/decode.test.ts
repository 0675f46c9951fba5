import { BSON, Binary, BSONRegExp, Code, Decimal128, Double, Long, MaxKey, MinKey, ObjectId, Timestamp } from 'bson';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyDocument } from '../testing/arbitraries';
import { bytesOf, nodeOf } from '../testing/documents';
import { fromHex, toHex } from './bytes';
import { decodeDocument, valueOf } from './decode';
import { encodeDocument } from './encode';
import { BsonNode } from './node';
import { decodeUtf8, encodeUtf8, hasInvalidUtf8 } from './utf8';

test('decoding and encoding gives the same bytes', () => {
  fc.assert(
    fc.property(anyDocument, (document) => {
      const bytes = encodeDocument(document);
      expect(encodeDocument(decodeDocument(bytes, 'keep'))).toEqual(bytes);
    }),
  );
});

test('encodes as the reference library does', () => {
  const hex = '66f1a2b3c4d5e6f708192a3b';
  const reference = BSON.serialize({
    a: [1, new Double(1), Long.fromString('9007199254740993'), Decimal128.fromString('19.900'), 'é', null, true],
    b: { id: new ObjectId(hex), at: new Date(-5), re: new BSONRegExp('a', 'im'), ts: new Timestamp({ t: 4e9, i: 2 }) },
    c: [new Binary(Uint8Array.of(1, 2), 2), new Code('x', { y: 1 }), new MinKey(), new MaxKey()],
  });
  const ours = bytesOf(`{ a: [1, 1.0, 9007199254740993, Decimal128("19.900"), "é", null, true],
    b: { id: ObjectId("${hex}"), at: new Date(-5), re: /a/mi, ts: Timestamp(4000000000, 2) },
    c: [HexData(2, "0102"), Code("x", { y: 1 }), MinKey, MaxKey] }`);
  expect(toHex(ours)).toBe(toHex(reference));
});

test('damaged bytes are either decoded or refused as malformed, and nothing else', () => {
  fc.assert(
    fc.property(anyDocument, fc.nat(), fc.nat(255), (document, position, byte) => {
      const bytes = encodeDocument(document);
      bytes[position % bytes.length] = byte;
      try {
        expect(encodeDocument(decodeDocument(bytes)).length).toBeGreaterThan(4);
      } catch (error) {
        expect(error).toMatchObject({ name: 'MalformedBson' });
      }
    }),
    { numRuns: 2000 },
  );
});

test('every truncation is refused', () => {
  fc.assert(
    fc.property(anyDocument, fc.nat(), (document, length) => {
      const bytes = encodeDocument(document);
      expect(() => decodeDocument(bytes.subarray(0, length % bytes.length), 'keep')).toThrow(/Malformed BSON/);
    }),
  );
});

test.each([
  ['a boolean of 7', '090000000861000700', /neither 0 nor 1/],
  ['an unknown type', '0800000042610000', /0x42 is not a type/],
  ['bytes after the end', '050000000099', /bytes follow/],
  ['invalid UTF-8', '100000000261000400000061c3280000', /not valid UTF-8/],
])('refuses %s and says why', (_, hex, reason) => {
  expect(() => decodeDocument(fromHex(hex))).toThrow(reason);
});

test('refuses nesting past the limit instead of overflowing the stack', () => {
  let document = { type: 'object', fields: [] };
  for (let level = 0; level < 300; level++) document = { type: 'object', fields: [['a', document]] };
  expect(() => decodeDocument(encodeDocument(document))).toThrow(/deeper than 200/);
});

test('any bytes survive being read as text, and exactly the invalid ones are flagged', () => {
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), fc.string({ unit: 'binary' }).map(encodeUtf8)), (bytes) => {
      const text = decodeUtf8(bytes);
      expect(encodeUtf8(text)).toEqual(bytes);
      expect(hasInvalidUtf8(text)).toBe(!Buffer.from(Buffer.from(bytes).toString()).equals(bytes));
    }),
  );
});

test('tells a name with a dot from a path', () => {
  const node = nodeOf('{ "v.max": 1, v: { max: 2 } }');
  expect(valueOf(node.at(['v.max']))).toEqual({ type: 'int', value: 1 });
  expect(valueOf(node.at(['v', 'max']))).toEqual({ type: 'int', value: 2 });
  expect(node.at(['v', 'max', 'deeper'])).toBeUndefined();
});

test('reads a field without looking at the bytes after it', () => {
  const bytes = bytesOf('{ a: 1, b: 2 }');
  bytes[11] = 0x42;
  const node = BsonNode.document(bytes);
  expect(valueOf(node.field('a'))).toEqual({ type: 'int', value: 1 });
  expect(() => node.field('b')).toThrow(/not a type/);
});

test('knows when a document repeats a name', () => {
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[abé]{0,4}$/), { maxLength: 30 }), (names) => {
      const bytes = encodeDocument({ type: 'object', fields: names.map((name) => [name, { type: 'null' }]) });
      expect(BsonNode.document(bytes).repeatsNames).toBe(new Set(names).size < names.length);
    }),
  );
});
