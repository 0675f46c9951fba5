import { expect, test } from 'vitest';
import { bestMatches } from './best-matches';

const find = (texts, search) =>
  bestMatches(
    texts.map((text) => ({ text })),
    search,
  ).map(({ text }) => text);

test.each([
  ['an empty search keeps the order', ' ', ['b', 'a'], ['b', 'a']],
  ['the whole text beats a word of it', 'drop…', ['Drop… later', 'Drop…'], ['Drop…', 'Drop… later']],
  [
    'a word beats the start of one, and that beats its middle',
    'order',
    ['shop.preorder', 'shop.orders', 'shop.order'],
    ['shop.order', 'shop.orders', 'shop.preorder'],
  ],
  [
    'a stage is found by its name before its description',
    'count',
    ['$group Can count', '$count Gives a number'],
    ['$count Gives a number', '$group Can count'],
  ],
  [
    'a stage is found with its sign',
    '$set',
    ['$setWindowFields Ranks', '$set Adds'],
    ['$set Adds', '$setWindowFields Ranks'],
  ],
  ['words match in any order and case', 'TAB close', ['Next tab', 'Close the tab'], ['Close the tab']],
  [
    'the phrase beats its scattered words',
    'the query',
    ['The old query', 'Run the query'],
    ['Run the query', 'The old query'],
  ],
  [
    'a long prefix does not push an item down',
    'protection',
    ['db.example.com: Protection…', 'Playground: Protection…'],
    ['db.example.com: Protection…', 'Playground: Protection…'],
  ],
  ['scattered letters do not match', 'drp', ['Drop…'], []],
  ['signs are text', '(a', ['f(a)', 'a'], ['f(a)']],
])('%s', (_, search, texts, expected) => {
  expect(find(texts, search)).toEqual(expected);
});
