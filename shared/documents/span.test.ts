import { expect, test } from 'vitest';
import { encodeDocument } from '../bson/encode';
import { BsonNode } from '../bson/node';
import { parseDocument } from '../syntax/parse';
import { printValue } from '../syntax/print';
import { Outline } from './outline';
import { spanBetween, spanHolds, spanValue } from './span';

// As JSON: 0 {  1 a  2 b: [  3 10  4 20  5 30  6 ]  7 c  8 }  9 {  10 d  11 }
const documents = ['{ a: 1, b: [10, 20, 30], c: 2 }', '{ d: 3 }'].map((text) =>
  BsonNode.document(encodeDocument(parseDocument(text))),
);
const outline = new Outline('json');
outline.sync(documents, 0);
const between = (from, to) => spanBetween(outline.rowAt(from), outline.rowAt(to));
const rowsOf = (span) => [...Array(outline.rowCount).keys()].filter((row) => spanHolds(span, outline.rowAt(row)));

test.each([
  [3, 4, [3, 4], '[10, 20]'],
  [4, 1, [1, 2, 3, 4, 5, 6], '{ a: 1, b: [10, 20, 30] }'],
  [5, 7, [2, 3, 4, 5, 6, 7], '{ b: [10, 20, 30], c: 2 }'],
  [4, 6, [2, 3, 4, 5, 6], '[10, 20, 30]'],
  [10, 10, [10], '3'],
])('rows %i to %i grow to whole values', (from, to, rows, text) => {
  const span = between(from, to);
  expect({ rows: rowsOf(span), text: printValue(spanValue(span, documents)) }).toEqual({ rows, text });
});

test('a selection that reaches a document’s brace, or another document, takes whole documents', () => {
  expect(between(0, 3)).toEqual({ parent: [], first: 0, last: 0 });
  expect(between(10, 7)).toEqual({ parent: [], first: 0, last: 1 });
});
