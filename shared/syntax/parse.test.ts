import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyDocument } from '../testing/arbitraries';
import { parseValue } from './parse';
import { printValue } from './print';
import { tryParse } from './tree';

test.each([
  ['{ a: `it’s Bob’s` }', '{ a: "it’s Bob’s" }'],
  ['{z:1,"20":2,3:3}', '{ z: 1, "20": 2, "3": 3 }'],
  [
    '[1, 1.0, 1e3, 2147483648, -2147483648, 9007199254740993, 7n, 0x10, -0]',
    '[1, 1.0, 1000.0, Long("2147483648"), -2147483648, Long("9007199254740993"), Long("7"), 16, -0.0]',
  ],
  [
    '[NumberLong(9007199254740993), NumberInt("5"), Double(2), NumberDecimal(19.900)]',
    '[Long("9007199254740993"), 5, 2.0, Decimal128("19.900")]',
  ],
  ['{"$date": "2026-03-04T01:00:00+01:00"}', 'ISODate("2026-03-04T00:00:00.000Z")'],
  ['{ a: {"$numberLong": "5"}, b: { $type: "string" } }', '{ a: Long("5"), b: { $type: "string" } }'],
  ['new Date(2 * 60 * 1000)', 'ISODate("1970-01-01T00:02:00.000Z")'],
  ['{ “name”: ‘Ada’, note: "keeps “these”" }', '{ name: "Ada", note: "keeps “these”" }'],
  ['{ name: “O’Neill” }', '{ name: "O’Neill" }'],
  ['// why\n{ a: 1, /* b */ c: [2,], };', '{ a: 1, c: [2] }'],
  ['/(?i)a++ # b/x', 'BSONRegExp("(?i)a++ # b", "x")'],
  ['{ __proto__: 1, __proto__: 2 }', '{ __proto__: 1, __proto__: 2 }'],
])('reads %s', (text, canonical) => {
  expect(printValue(parseValue(text))).toBe(canonical);
});

test.each([
  ['{ a: /a.b/g }', '/a.b/g', /no regular expression flag "g"/],
  ['{ address.city: 1 }', 'address.city', /needs quotes: "address.city"/],
  ['{ status: paid }', 'paid', /put it in quotes/],
  ['{ a: 1 b: 2 }', 'b', /comma/],
  ['{ a: }', '}', /value is missing/],
  ['{ a: 1', '1', /ends too early/],
  ['{ _id: ObjectId("12") }', 'ObjectId("12")', /24 hexadecimal/],
  ['{ _id: objectid("12") }', 'objectid', /Did you mean ObjectId/],
  ['{ d: ISODate("2026-02-30") }', 'ISODate("2026-02-30")', /no such date/],
  ['{ zip: 0042 }', '0042', /cannot start with 0/],
  ['{ n: NumberInt(3000000000) }', 'NumberInt(3000000000)', /does not fit/],
  ['{ a: process.exit(1) }', 'process.exit', /does not run JavaScript/],
  ['{ a: `${1}` }', '`${1}`', /does not run JavaScript/],
  ['{ $where: function () {} }', 'function () {}', /does not run JavaScript/],
  ['{ a: { $oid: 5 } }', '{ $oid: 5 }', /Write this as/],
  ['{ a: 1 } { b: 2 }', '{ b: 2 }', /Only one value/],
])('marks the mistake in %s', (text, marked, message) => {
  const { problem } = tryParse(() => parseValue(text));
  expect(problem.message).toMatch(message);
  expect(text.slice(problem.start, problem.end)).toBe(marked);
});

test.each([300, 100_000])('refuses %i levels of nesting', (depth) => {
  expect(() => parseValue('['.repeat(depth) + ']'.repeat(depth))).toThrow(/deeper than 200/);
});

test('damaged text gives a value or a problem inside the text, never another error', () => {
  fc.assert(
    fc.property(anyDocument, fc.nat(), fc.nat(3), fc.string({ maxLength: 2 }), (document, position, cut, inserted) => {
      const whole = printValue(document);
      const at = position % whole.length;
      const text = whole.slice(0, at) + inserted + whole.slice(at + cut);
      const { problem } = tryParse(() => parseValue(text));
      expect(problem?.end ?? 0).toBeLessThanOrEqual(text.length);
    }),
    { numRuns: 1500 },
  );
});

test('a date as programs write it is the instant that Date gives', () => {
  fc.assert(
    fc.property(fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }), (date) => {
      expect(parseValue(`ISODate("${date.toISOString()}")`)).toEqual({ type: 'date', ms: BigInt(date.getTime()) });
    }),
  );
});
