import { expect, test } from 'vitest';
import { nodeOf } from '../testing/documents';
import { ColumnFinder, columnKey } from './columns';
import { spreadsheetText } from './spreadsheet';

function pathsOf(texts, expanded = []) {
  const finder = new ColumnFinder();
  for (const text of texts) finder.add([nodeOf(text)]);
  return finder.columns(expanded.map(columnKey)).map(({ path }) => path);
}

test('keeps stored order, and adds a field that a later page brings', () => {
  expect(pathsOf(['{ m: { z: 1, "20": 2, "3": 3 } }', '{ rare: 1 }'], [['m']])).toEqual([
    ['m', 'z'],
    ['m', '20'],
    ['m', '3'],
    ['rare'],
  ]);
});

test('expanding a field that is sometimes a plain value does not hide that value', () => {
  expect(pathsOf(['{ a: { b: 1 } }', '{ a: 5 }'], [['a']])).toEqual([['a'], ['a', 'b']]);
});

test('says when a document has more fields than there are columns', () => {
  const finder = new ColumnFinder();
  finder.add([nodeOf(`{ ${Array.from({ length: 201 }, (_, index) => `f${index}: 1`)} }`)]);
  expect(finder.columns([]).length).toEqual(200);
  expect(finder.overflows).toEqual(true);
});

test('copied cells keep their grid, and none becomes a formula', () => {
  const documents = ['{ "=a": "=1+1", b: -5 }', '{ "=a": "x\\ty \\"z\\"" }', '{ "=a": " @cmd", b: -Infinity }'].map(
    nodeOf,
  );
  expect(spreadsheetText(documents, [['=a'], ['b']], { headers: true }).split('\n')).toEqual([
    "'=a\tb",
    "'=1+1\t-5",
    '"x\ty ""z"""\t',
    "' @cmd\t'-Infinity",
  ]);
});

test('refuses to copy more cells than the limit', () => {
  expect(() => spreadsheetText(Array(2000).fill(nodeOf('{}')), Array(101).fill(['a']), {})).toThrow(
    /At most 200,000 cells/,
  );
});
