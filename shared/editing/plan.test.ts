import fc from 'fast-check';
import { expect, test } from 'vitest';
import { valueOf } from '../bson/decode';
import { sameNode, spliced, toNode } from '../bson/splice';
import { intOf } from '../bson/value';
import { printValue } from '../syntax/print';
import { anyDocument } from '../testing/arbitraries';
import { nodeOf } from '../testing/documents';
import { applyGestures, gestures } from '../testing/edits';
import { diffDocuments } from './diff';
import { canRevert, revertValue } from './gestures';
import { mergeEdit } from './merge';
import { planEdit } from './plan';

const withId = (fields: string) => nodeOf(`{ _id: 1, ${fields} }`);

test.each([
  ['a: "x", b: 1', 'a: "y", b: 1', '{ $set: { a: "y" } }', '{ $eq: ["$a", "x"] }'],
  ['a: { b: true, c: 1 }', 'a: { c: 1 }', '{ $unset: { "a.b": "" } }', '{ $eq: ["$a.b", true] }'],
  ['a: null', 'a: "$x"', '{ $set: { a: "$x" } }', '{ $eq: [{ $type: "$a" }, "null"] }'],
  [
    'a: [{ k: 1 }, 2]',
    'a: [{ k: 5 }, 2]',
    '{ $set: { "a.0.k": 5 } }',
    '{ $eq: [{ $arrayElemAt: ["$a", 0] }, { $literal: { k: 1 } }] }',
  ],
  ['a: [1, 2]', 'a: [2]', '{ $set: { a: [2] } }', '{ $eq: ["$a", { $literal: [1, 2] }] }'],
])('{ %s } to { %s } sends only what changed, guarded by what it was', (before, after, update, guard) => {
  const plan = planEdit(withId(before), withId(after));
  expect(printValue(plan.update)).toEqual(update);
  expect(printValue(plan.filter)).toEqual(`{ _id: 1, $expr: ${guard} }`);
});

test('the shard key is in the filter, as null where the document lacks it', () => {
  const { filter } = planEdit(withId('geo: { zone: "eu" }, a: true'), withId('geo: { zone: "eu" }, a: false'), [
    'geo.zone',
    'day',
    '_id',
  ]);
  expect(printValue(filter)).toBe('{ _id: 1, "geo.zone": "eu", day: null, $expr: { $eq: ["$a", true] } }');
});

test('a rename sends no value of any other field', () => {
  const plan = planEdit(withId('a: "hidden", b: 2, c: "hidden"'), withId('a: "hidden", z: 2, c: "hidden"'));
  expect(printValue(plan.filter) + printValue(plan.update)).not.toContain('hidden');
});

test.each([
  ['a: 1, b: 2', 'a: 1.0, b: 2', ['changed a']],
  ['a: 1, b: 2, c: 3', 'a: 1, z: 2, d: 4', ['renamed z', 'added d', 'removed c']],
  ['a: 1, b: 2', 'b: 2, a: 1', ['reordered ']],
  ['a: [1, 2, 3]', 'a: [1, 3]', ['removed a.1']],
  ['a: { b: { c: 1 } }', 'a: { b: { c: 2 } }', ['changed a.b.c']],
])('{ %s } to { %s } reads as %j', (before, after, expected) => {
  expect(diffDocuments(withId(before), withId(after)).map(({ kind, path }) => `${kind} ${path.join('.')}`)).toEqual(
    expected,
  );
});

test('any change of bytes shows in the diff, and is carried past a field that someone else added', () => {
  const addTheirs = (document) => spliced(document, 0, 0, [['their own field', toNode(intOf(1))]]);
  fc.assert(
    fc.property(anyDocument, gestures, (value, edits) => {
      const base = spliced(toNode(value), 0, 0, [['_id', toNode(intOf(1))]]);
      const mine = applyGestures(base, edits);
      expect(diffDocuments(base, mine).length === 0).toBe(sameNode(base, mine));
      const { merged, conflicts } = mergeEdit({ base, mine }, addTheirs(base));
      const repeats = [base, mine].some(
        (one) => new Set([...one.children()].map(({ name }) => name)).size < one.childCount,
      );
      if (!repeats) {
        expect(conflicts).toEqual([]);
        expect(sameNode(merged, addTheirs(mine))).toEqual(true);
      }
    }),
  );
});

test.each([
  ['the same change', 'a: 1', 'a: 2', 'a: 2', [], 'a: 2'],
  ['one field', 'a: 1, b: 1', 'a: 2, b: 2', 'a: 3, b: 1', ['a'], 'a: 2, b: 2'],
  ['a removal', 'a: 1', 'a: 2', '', ['a'], 'a: 2'],
  ['an append', 'a: [1, 2]', 'a: [5, 2]', 'a: [1, 2, 3]', [], 'a: [5, 2, 3]'],
  ['shifted positions', 'a: [1, 2]', 'a: [5, 2]', 'a: [0, 1, 2]', ['a'], 'a: [5, 2]'],
  [
    'another element in its place',
    'a: [{ k: 1, n: 0 }]',
    'a: [{ k: 1, n: 9 }]',
    'a: [{ k: 2, n: 0 }]',
    ['a.0'],
    'a: [{ k: 1, n: 9 }]',
  ],
  [
    'elements that I moved',
    'a: [{ _id: 1, q: 1 }, { _id: 2, q: 1 }]',
    'a: [{ _id: 2, q: 1 }, { _id: 1, q: 1 }]',
    'a: [{ _id: 1, q: 5 }, { _id: 2, q: 1 }]',
    ['a'],
    'a: [{ _id: 2, q: 1 }, { _id: 1, q: 1 }]',
  ],
  [
    'moved elements with no id',
    'a: [{ k: 1, q: 1 }, { k: 2, q: 1 }]',
    'a: [{ k: 2, q: 1 }, { k: 1, q: 1 }]',
    'a: [{ k: 1, q: 1, x: 0 }, { k: 2, q: 1 }]',
    ['a'],
    'a: [{ k: 2, q: 1 }, { k: 1, q: 1 }]',
  ],
  [
    'fields that a projection hid',
    'a: [{ q: 1 }, { q: 2 }]',
    'a: [{ q: 2 }, { q: 3 }]',
    'a: [{ k: 1, q: 1 }, { k: 2, q: 2 }]',
    [],
    'a: [{ k: 1, q: 2 }, { k: 2, q: 3 }]',
  ],
  [
    'an element with an id',
    'a: [{ _id: 1, k: 1, n: 0 }]',
    'a: [{ _id: 1, k: 1, n: 9 }]',
    'a: [{ _id: 1, k: 2, n: 0 }]',
    [],
    'a: [{ _id: 1, k: 2, n: 9 }]',
  ],
])('merging with %s', (_, base, mine, theirs, paths, result) => {
  const { merged, conflicts } = mergeEdit({ base: withId(base), mine: withId(mine) }, withId(theirs), () => 'mine');
  expect(conflicts.map(({ path }) => path.join('.'))).toEqual(paths);
  expect(printValue(valueOf(merged))).toEqual(`{ _id: 1, ${result} }`);
});

test('a removed field is reverted into its place, and an element is not once positions have shifted', () => {
  const base = withId('a: 1, b: 2, c: [1, 2]');
  expect(sameNode(revertValue(base, withId('a: 1, c: [1, 2]'), ['b']), base)).toBe(true);
  expect(['c: [1, 3]', 'c: [0, 1, 2]'].map((mine) => canRevert(base, withId(mine), ['c', '1']))).toEqual([true, false]);
});
