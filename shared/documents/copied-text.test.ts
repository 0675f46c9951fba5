import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeDocument } from '../bson/encode';
import { BsonNode } from '../bson/node';
import { documentOf, stringOf } from '../bson/value';
import { parseValue } from '../syntax/parse';
import { anyDocument } from '../testing/arbitraries';
import { describeCopy, documentPieces } from './copied-text';

const copied = (all) =>
  [
    ...documentPieces(
      all.map((bytes) => BsonNode.document(bytes)),
      { width: 40 },
    ),
  ].join('');

test('copied documents read back as the same bytes', () => {
  fc.assert(
    fc.property(fc.array(anyDocument, { minLength: 1, maxLength: 3 }), (documents) => {
      const stored = documents.map((document) => encodeDocument(document));
      const read = parseValue(copied(stored));
      expect((stored.length === 1 ? [read] : read.items).map((item) => encodeDocument(item))).toEqual(stored);
    }),
    { numRuns: 40 },
  );
});

test('too much is refused, and not cut', () => {
  const megabyte = encodeDocument(documentOf([['text', stringOf('x'.repeat(2 ** 20))]]));
  expect(() => copied(Array(17).fill(megabyte))).toThrow(/Select fewer, or export them/);
});

test.each([
  [3, { count: 3, released: 0, ended: true }, 'them'],
  [2, { count: 3, released: 0, ended: false }, 'them'],
  [3, { count: 3, released: 0, ended: false }, expect.stringContaining('not been read to their end')],
  [3, { count: 3, released: 5, ended: true }, expect.stringContaining('earlier ones were let go (5)')],
])('copying %i of %o says what is left out', (count, loaded, said) => {
  expect(describeCopy('them', count, loaded)).toEqual(said);
});
