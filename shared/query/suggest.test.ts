import { expect, test } from 'vitest';
import { contextAt } from '../syntax/cursor-context';
import { nodeOf } from '../testing/documents';
import { sampleFields } from './fields';
import { suggestInFilter } from './suggest';

const fields = sampleFields(
  [
    '{ status: "new", items: [{ sku: "A" }] }',
    '{ status: "paid", "a.b": 1 }',
    '{ status: "paid" }',
    '{ status: 3 }',
  ].map(nodeOf),
);

function offered(text) {
  const context = contextAt(text.replace('|', ''), text.indexOf('|'));
  return context ? suggestInFilter(context, fields).map(({ label }) => label) : [];
}

test('samples paths through arrays, with the commonest types and values first', () => {
  expect(fields).toEqual([
    { path: 'status', types: ['string', 'int'], values: ['"paid"', '"new"', '3'] },
    { path: 'items', types: ['array', 'object'], values: [] },
    { path: 'items.sku', types: ['string'], values: ['"A"'] },
  ]);
});

test.each([
  ['|', 'status'],
  ['{ $or: [{ st| }] }', 'status'],
  ['{ status: { $| } }', '$eq'],
  ['{ status: "p|" }', '"paid"'],
  ['{ status: { $in: ["new", |', '"paid"'],
  ['{ items: { $elemMatch: { |', 'sku'],
  ['{ $expr: { $gt: ["$|', '$status'],
])('at %s the first suggestion is %s', (text, first) => {
  expect(offered(text)[0]).toBe(first);
});

test.each(['{ // st|', '{ _id: ObjectId("|") }', '{ a: /st|x/ }'])('offers nothing at %s', (text) => {
  expect(offered(text)).toEqual([]);
});
