import { expect, test } from 'vitest';
import { parseDocument } from '../syntax/parse';
import { readIndex } from './analysis';
import { isUniquePerShard, whyKept, whyNotUnique } from './shard-key-rules';

const indexOf = (text: string, name = 'other') => readIndex(parseDocument(`{ name: "${name}", ${text} }`));
const key = [
  { field: 'a.b', hashed: false },
  { field: 'n', hashed: true },
];

test.each([
  ['key: { "a.b": 1, n: "hashed", x: 1 }', true],
  ['key: { "a.b": 1, n: 1 }', false],
  ['key: { "a.b": -1, n: "hashed" }', false],
  ['key: { "a.b": 1 }', false],
  ['key: { "a.b": 1, n: "hashed", x: 1 }, hidden: true', false],
  ['key: { "a.b": 1, n: "hashed", x: 1 }, sparse: true', false],
  ['key: { "a.b": 1, n: "hashed" }, collation: { locale: "de" }', false],
  ['key: { "a.b": 1, n: "hashed" }, partialFilterExpression: { x: 1 }', false],
])('whether { %s } can stand in for the index of the shard key', (other, standsIn) => {
  const own = indexOf('key: { "a.b": 1, n: "hashed" }', 'own');
  expect(whyKept(own, [own, indexOf(other)], key) === undefined).toBe(standsIn);
});

test.each([
  ['key: { "a.b": -1, n: 1, x: 1 }', { allowed: true, perShard: false }],
  ['key: { "a.b": 1, n: 1 }, collation: { locale: "de", strength: 1 }', { allowed: true, perShard: true }],
  ['key: { _id: 1 }', { allowed: true, perShard: true }],
  ['key: { "a.b": 1 }', { allowed: false, perShard: true }],
  ['key: { x: 1, "a.b": 1 }', { allowed: false, perShard: true }],
])('a unique index { %s } is %j', (text, expected) => {
  const index = indexOf(`${text}, unique: true`);
  const allowed = whyNotUnique(index, key) === undefined;
  expect({ allowed, perShard: isUniquePerShard(index, key) }).toEqual(expected);
});
