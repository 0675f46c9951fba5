import fc from 'fast-check';
import { expect, test } from 'vitest';
import { valueOf } from '../bson/decode';
import { sameValue } from '../bson/encode';
import { parseDocument, parseValue } from '../syntax/parse';
import { printValue } from '../syntax/print';
import { anyDocument, anyValue } from '../testing/arbitraries';
import { nodeOf } from '../testing/documents';
import { Projection } from './projection';
import { parseDocuments, problemAt } from './text';
import { readTypedValue, typedValueOf, withType } from './typed-value';

const berlin = { timeZone: 'Europe/Berlin', legacyUuid: 'java' } as const;

test('any value comes back from its input box as the same bytes', () => {
  fc.assert(fc.property(anyValue, (value) => sameValue(readTypedValue(typedValueOf(value, berlin), berlin), value)));
});

test.each([
  ['7', '8', '8'],
  ['1.0', '2', '2.0'],
  ['Long(7)', '8', 'Long("8")'],
  ['Decimal128("1")', '19.900', 'Decimal128("19.900")'],
  ['"2031-02-03 04:05:06"', '2031-02-03 04:05:07', '"2031-02-03 04:05:07"'],
  ['"a"', ' 42 ', '" 42 "'],
  ['ISODate("2020-01-01")', '2026-07-15 14:00', 'ISODate("2026-07-15T12:00:00.000Z")'],
  ['ISODate("2020-01-01")', '2026-01-15T13:00', 'ISODate("2026-01-15T12:00:00.000Z")'],
  ['ISODate("2020-01-01")', '2026-01-15T13:00Z', 'ISODate("2026-01-15T13:00:00.000Z")'],
])('%s keeps its type when %j is typed', (old, text, expected) => {
  expect(printValue(readTypedValue({ ...typedValueOf(parseValue(old), berlin), text }, berlin))).toBe(expected);
});

test.each([
  ['7', '2.5', 'not a whole number'],
  ['7', '3000000000', 'does not fit in a 32-bit integer'],
  ['true', 'yes', 'true or false'],
  ['null', 'x', 'Choose a type'],
  ['ISODate("2020-01-01")', '2026-02-30', 'no such date'],
])('%s refuses %j', (old, text, message) => {
  expect(() => readTypedValue({ ...typedValueOf(parseValue(old), {}), text }, {})).toThrow(message);
});

test('changing a type keeps the value, and rounds nothing', () => {
  const as = (old: string, type) =>
    printValue(readTypedValue(withType(typedValueOf(parseValue(old), {}), type, {}), {}));
  expect(as('5.0', 'int')).toEqual('5');
  expect(as('5', 'double')).toEqual('5.0');
  expect(as('"5"', 'long')).toEqual('Long("5")');
  expect(as('5', 'string')).toEqual('"5"');
  expect(as('5', 'array')).toEqual('[5]');
  expect(() => as('5.5', 'int')).toThrow('not a whole number');
  expect(() => as('Long("9007199254740993")', 'double')).toThrow('cannot hold');
});

test('documents are read from an array, from lines, or with commas between them', () => {
  const repeating = nodeOf('{ a: 1, a: 2 }');
  fc.assert(
    fc.property(
      fc.array(anyDocument, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('\n', ',', '', ' // and\n', 'array'),
      (documents, gap) => {
        const texts = documents.map((document) => printValue(document));
        const read = parseDocuments(gap === 'array' ? `[${texts.join(', ')}]` : texts.join(gap), repeating);
        expect(read.map(({ document }) => printValue(valueOf(document)))).toEqual(texts);
      },
    ),
  );
  expect(() => parseDocuments('{ a: 1 } 5')).toThrow('Expected a document');
  expect(() => parseDocuments('{ a: 1, a: 2 }')).toThrow('appears twice');
});

test('a refusal is marked on its field', () => {
  const text = '{ a: 1, list: [{ n: 1 }, { n: "two" }] }';
  const { start, end } = problemAt(parseDocuments(text)[0].tree, {
    message: '',
    fields: [{ path: ['list', '1', 'n'] }],
  });
  expect(text.slice(start, end)).toBe('n: "two"');
});

test.each([
  ['{ "box.w": 1 }', 'box.w', undefined],
  ['{ "box.w": 1 }', 'box', 'only a part of box'],
  ['{ box: { h: 0 } }', 'box', 'only a part of box'],
  ['{ box: { w: "$other" } }', 'box.w', 'computed'],
  ['{ list: { $slice: -1 } }', 'list.0.n', 'only some elements'],
  ['{ "list.$": 1 }', 'list.0', 'only some elements'],
  ['{ "list.n": 1 }', 'list.0.n', undefined],
  ['{ "list.n": 1 }', 'list.0', 'only a part of list'],
])('under the projection %s, %s is locked because: %s', (projection, path, reason) => {
  const found = new Projection(parseDocument(projection)).whyNot(
    nodeOf('{ box: { w: 1 }, list: [{ n: 1 }] }'),
    path.split('.'),
  );
  expect(found).toEqual(reason && expect.stringContaining(reason));
});

test('a projection that hides or computes _id locks everything', () => {
  const locks = (text: string) => new Projection(parseDocument(text)).hidesIdentity !== undefined;
  expect(['{ _id: 0 }', '{ _id: "$a" }', '{ "_id.r": 1 }', '{ _id: 1, a: "$b" }'].map(locks)).toEqual([
    true,
    true,
    true,
    false,
  ]);
});

test.each([
  ['{ _id: 1 }', true],
  ['{ a: { $elemMatch: { b: 1 } } }', true],
  ['{ "a.$": 1 }', true],
  ['{ a: { $slice: 1 } }', false],
  ['{ _id: 1, a: 0 }', false],
])('under the projection %s, a field that it does not name is hidden: %s', (text, hidden) => {
  expect(new Projection(parseDocument(text)).hides(['version'])).toBe(hidden);
});

test('a double is not typed with more digits than it keeps', () => {
  expect(() => readTypedValue({ type: 'double', text: '123456789012345678901' }, {})).toThrow('Add .0');
});
