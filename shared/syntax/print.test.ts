import { BSON, EJSON } from 'bson';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toHex } from '../bson/bytes';
import { decodeDocument } from '../bson/decode';
import { encodeDocument } from '../bson/encode';
import { decimalHasText } from '../bson/scalars';
import { anyDocument, scalar } from '../testing/arbitraries';
import { bytesOf, nodeOf } from '../testing/documents';
import { parseValue } from './parse';
import { previewPlain, previewSource, showsInvalidUtf8 } from './preview';
import { printValue } from './print';

const options = fc.record({
  timeZone: fc.constantFrom('UTC', 'Europe/Berlin', 'Asia/Kathmandu', 'America/St_Johns'),
  legacyUuid: fc.constantFrom(undefined, 'java', 'csharp', 'python'),
  width: fc.constantFrom(undefined, 0, 40),
});

test('bytes → shell text → bytes is exact, whatever the settings', () => {
  fc.assert(
    fc.property(anyDocument, options, (document, options) => {
      const bytes = encodeDocument(document);
      expect(toHex(bytesOf(printValue(decodeDocument(bytes, 'keep'), options)))).toBe(toHex(bytes));
    }),
    { numRuns: 1500 },
  );
});

test('bytes → Extended JSON → bytes is exact for all that the format can express', () => {
  const expressible = scalar.filter(
    (value) => value.bits === undefined && (value.type !== 'decimal' || decimalHasText(value.bytes)),
  );
  fc.assert(
    fc.property(fc.array(expressible), options, (items, options) => {
      const document = { type: 'object', fields: [['a', { type: 'array', items }]] };
      const text = printValue(document, { ...options, syntax: 'json' });
      expect(JSON.parse(text).a).toHaveLength(items.length);
      expect(bytesOf(text)).toEqual(encodeDocument(document));
    }),
  );
});

test('the reference library reads the Extended JSON as the same bytes', () => {
  const bytes = bytesOf(
    '{ a: [1, 1.0, -0.0, 1.5, Long(7), Decimal128("19.900"), ISODate("2026-01-02"), /a/i, BinData(0, "AQ==")] }',
  );
  const text = printValue(decodeDocument(bytes), { syntax: 'json' });
  expect(toHex(BSON.serialize(EJSON.parse(text, { relaxed: false })))).toBe(toHex(bytes));
});

test.each([
  '{ n: Long("9007199254740993"), s: Long("7"), w: 1.0, z: -0.0, p: Decimal128("19.900"), t: "a" }',
  '0.30000000000000004',
  '{ m: { z: 1, "20": 2, "3": 3 } }',
  '{ rule: { $sum: [1, 2] }, "v.max": 1 }',
  '{ ["$oid"]: "a field of that name" }',
  'BinData(4, "AQID")',
  'ISODate("0042-01-01T00:00:00.000Z")',
  'ISODate("2400-01-01T00:00:00.000Z")',
  'new Date(9000000000000000)',
  '"a\\udcc3("',
  '"\\u202egpj.exe"',
  '{ path: /^a\\/b/i }',
  'Double.fromBits("7ff8000000000001")',
])('prints %s as it is written', (text) => {
  expect(printValue(parseValue(text))).toBe(text);
});

test('a regular expression formatted twice still matches', () => {
  const { pattern, flags } = parseValue(printValue(parseValue(printValue(parseValue('/^a\\/b/i')))));
  expect(new RegExp(pattern, flags).test('A/b')).toBe(true);
});

test.each([
  ['2026-01-15T12:00:00Z', '2026-01-15T13:00:00.000+01:00'],
  ['2026-07-15T12:00:00Z', '2026-07-15T14:00:00.000+02:00'],
])('shows %s in Berlin as %s', (utc, local) => {
  expect(printValue(parseValue(`ISODate("${utc}")`), { timeZone: 'Europe/Berlin' })).toBe(`ISODate("${local}")`);
});

test.each([
  [undefined, 'BinData(3, "ABEiM0RVZneImaq7zN3u/w==")'],
  ['python', 'LegacyPythonUUID("00112233-4455-6677-8899-aabbccddeeff")'],
  ['java', 'LegacyJavaUUID("77665544-3322-1100-ffee-ddccbbaa9988")'],
  ['csharp', 'LegacyCSharpUUID("33221100-5544-7766-8899-aabbccddeeff")'],
])('reads subtype 3 in the %s byte order', (legacyUuid, text) => {
  expect(printValue(parseValue('HexData(3, "00112233445566778899aabbccddeeff")'), { legacyUuid })).toBe(text);
});

test('breaks only what does not fit', () => {
  expect(printValue(parseValue('{ a: { b: 1 }, list: [100, 200, 300, 400] }'), { width: 20 })).toBe(
    '{\n  a: { b: 1 },\n  list: [\n    100,\n    200,\n    300,\n    400\n  ]\n}',
  );
});

test('a preview is short however large the value, and its cut is not mistaken for bad text', () => {
  const node = nodeOf(`{ s: "a${'€'.repeat(50_000)}", list: [${'1,'.repeat(5000)}] }`);
  expect(previewPlain(node.field('s'), {})).toBe(`a${'€'.repeat(199)}…`);
  expect(showsInvalidUtf8(node.field('s'))).toBe(false);
  expect(previewSource(node.field('list'), {})).toMatch(/^\[(1, ){60,70}…\]$/);
});

test.each([
  ['"plain"', 'plain'],
  ['"C:\\\\new"', 'C:\\new'],
  ['""', '""'],
  ['" padded"', '" padded"'],
  ['"two\\nlines"', '"two\\nlines"'],
])('a cell quotes %s only if bare text would hide something', (source, shown) => {
  expect(previewPlain(nodeOf(`{ s: ${source} }`).field('s'), {})).toBe(shown);
});
