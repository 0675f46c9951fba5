import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printValue } from '../syntax/print';
import { sourceValue } from '../syntax/source';
import { scalar } from '../testing/arbitraries';
import { filterText } from '../testing/filters';
import { groupOf, narrowFilter, readFilter, writeFilter } from './builder';
import { operatorsFor } from './operators';
import { readInput, writeInput } from './typed-input';

const row = (field, operator, ...values) => ({ kind: 'condition', field, operator, values, negated: false });
const rewritten = (text) => writeFilter(readFilter(text));

test('draws groups, $not and $elemMatch as rows', () => {
  expect(
    readFilter('{ a: { $gt: 1, $not: { $in: [2, 3] } }, $or: [{ b: /^x/ }, { c: { $elemMatch: { d: 1.0 } } }] }'),
  ).toEqual(
    groupOf('$and', [
      row('a', '$gt', '1'),
      { ...row('a', '$in', '2', '3'), negated: true },
      groupOf('$or', [
        row('b', 'startsWith', '"x"'),
        { ...row('c', '$elemMatch'), group: groupOf('$and', [row('d', '$eq', '1.0')]) },
      ]),
    ]),
  );
});

test.each([
  '{ $expr: { $gt: ["$a", 1] } }',
  '{ a: { $regex: "x", $options: "i" } }',
  '{ a: { $not: { $gt: 1, $lt: 5 } } }',
  '{ $text: { $search: "x" } }',
])('%s stays as a code row', (text) => {
  expect(readFilter(text).clauses).toEqual([{ kind: 'code', text }]);
});

test('values stay as they were typed', () => {
  const text = '{ at: { $gt: new Date(Date.now() - 1000) }, n: NumberLong(7), w: 1.0 }';
  expect(rewritten(text)).toBe(text);
});

test('rows that a document could not hold together go under $and, and unfinished ones are left out', () => {
  const rows = [
    row('a', '$ne', '1'),
    row('a', '$ne', '2'),
    row('b', '$eq'),
    row(undefined, '$eq', '1'),
    groupOf('$or'),
  ];
  expect(writeFilter(groupOf('$and', rows))).toBe('{ $and: [{ a: { $ne: 1 } }, { a: { $ne: 2 } }] }');
});

test('a code row with a mistake is never dropped from the filter', () => {
  expect(writeFilter(groupOf('$and', [row('a', '$eq', '1'), { kind: 'code', text: '{ b: ' }]))).toBe(
    '{ $and: [{ a: 1 }, { b:] }',
  );
});

test('text typed into "contains" is never read as a pattern', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme-ascii', minLength: 1 }), (text) => {
      const [[, { pattern, flags }]] = sourceValue(
        writeFilter(groupOf('$and', [row('a', 'contains', JSON.stringify(text))])),
      ).fields;
      expect(new RegExp(`^${pattern}$`, flags).test(text)).toBe(true);
    }),
  );
});

test('whatever the builder writes, it can read', () => {
  fc.assert(fc.property(filterText, (text) => void expect(readFilter(rewritten(text))).toBeDefined()));
});

test('narrowing keeps the comments and the logic of the filter', () => {
  expect(narrowFilter('{ $or: [{ a: 1 }, { b: 1 }] } // either', '{ c: 2 }')).toBe(
    '// either\n{ $or: [{ a: 1 }, { b: 1 }], c: 2 }',
  );
});

test('a typed input gives back the value that it was given', () => {
  fc.assert(
    fc.property(scalar, (value) => {
      fc.pre(value.bits === undefined && !/fromBits/.test(printValue(value)));
      expect(printValue(sourceValue(writeInput(readInput(printValue(value), 'string'))))).toBe(printValue(value));
    }),
    { numRuns: 1500 },
  );
});

test('operators fit the type', () => {
  expect(operatorsFor(['bool'])).toEqual(['$eq', '$ne', '$in', '$nin', '$exists', '$type']);
  expect(operatorsFor(['array', 'string'])).toEqual(expect.arrayContaining(['$elemMatch', 'contains']));
});
