import fc from 'fast-check';
import { expect, test } from 'vitest';
import { single, stringOf } from '../bson/value';
import { compilePipeline } from '../pipeline/compile';
import { compileQuery } from '../query/compile';
import { parseDocument } from '../syntax/parse';
import { printValue } from '../syntax/print';
import { canonicalCommand } from './canonical';
import { explainablePart } from './command';
import { pipelineDraftOf, queryDraftOf } from './drafts';
import { readablePart } from './truncated';

const canonical = (text) => printValue(canonicalCommand(parseDocument(text)));
const legible = (text) => readablePart(single('$truncated', stringOf(text)));

test.each([
  ['{ filter: { a: 1, b: { $lt: 1, $gt: 1 } } }', '{ filter: { b: { $gt: 1, $lt: 1 }, a: 1 } }', true],
  ['{ q: { $or: [{ a: 1 }, { c: 1, b: 1 }] } }', '{ q: { $or: [{ b: 1, c: 1 }, { a: 1 }] } }', true],
  [
    '{ pipeline: [{ $facet: { x: [{ $match: { a: 1, b: 1 } }] } }] }',
    '{ pipeline: [{ $facet: { x: [{ $match: { b: 1, a: 1 } }] } }] }',
    true,
  ],
  ['{ filter: { $expr: { $in: ["$a", [1, 2]] } } }', '{ filter: { $expr: { $in: ["$a", [0, 5, 7]] } } }', true],
  ['{ sort: { a: 1, b: 1 } }', '{ sort: { b: 1, a: 1 } }', false],
  ['{ pipeline: [{ $sort: { a: 1 } }, { $limit: 1 }] }', '{ pipeline: [{ $limit: 1 }, { $sort: { a: 1 } }] }', false],
  ['{ filter: { $expr: { $gt: ["$a", "$b"] } } }', '{ filter: { $expr: { $gt: ["$b", "$a"] } } }', false],
])('%s and %s are one shape: %s', (one, other, same) => {
  expect(canonical(one) === canonical(other)).toBe(same);
});

const WHOLE =
  '{ q: { d: new Date(17), s: "a "q" }x", r: /x\\/}/i, t: Timestamp(1, 2), e: {}, l: [], k y: { $in: [ ObjectId(\'6b\'), 2.5 ] } }, multi: true }';

test('the names of a cut command are read past values that are not escaped', () => {
  const filter = legible(`${WHOLE.slice(0, WHOLE.indexOf('6b'))}...`).fields[0][1];
  expect(filter.fields.map(([name]) => name)).toEqual(['d', 's', 'r', 't', 'e', 'l', 'k y']);
});

test('wherever a command is cut, only names that it has are read, and no text is refused', () => {
  const names = (value) =>
    value.type === 'object' ? value.fields.flatMap(([name, inner]) => [name, ...names(inner)]) : [];
  const all = names(legible(WHOLE));
  for (let length = 0; length < WHOLE.length; length++) {
    const read = names(legible(`${WHOLE.slice(0, length)}...`));
    expect(read).toEqual(all.slice(0, read.length));
  }
  const piece = fc.constantFrom('{ ', ' }', '[ ', ' ]', ', ', ': ', '"', '/', 'a(', ')', '1', '...');
  fc.assert(fc.property(fc.array(piece), (pieces) => legible(pieces.join('')).type === 'object'));
  expect(legible('{ a: '.repeat(10_000)).fields).toHaveLength(1);
});

test('an entry opens in the builder as the operation that it was', () => {
  const { query } = explainablePart(
    parseDocument(
      '{ find: "c", filter: { z: 1.0, "2": Long(3) }, projection: { a: 1 }, sort: { b: -1 }, skip: 2, limit: 5, hint: "by name", collation: { locale: "de" } }',
    ),
  );
  expect(compileQuery(queryDraftOf(query), 'c').query).toEqual(query);
  const { aggregation } = explainablePart(
    parseDocument('{ aggregate: "c", pipeline: [{ $match: { $expr: "$$v" } }], let: { v: 1 }, hint: { a: 1 } }'),
  );
  expect(compilePipeline(pipelineDraftOf(aggregation, 'c'))).toEqual(aggregation);
});
