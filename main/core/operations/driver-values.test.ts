import fc from 'fast-check';
import { BSON } from 'mongodb';
import { expect, test } from 'vitest';
import { toHex } from '../../../shared/bson/bytes';
import { encodeDocument } from '../../../shared/bson/encode';
import { arrayOf, documentOf, intOf } from '../../../shared/bson/value';
import { anyValue } from '../../../shared/testing/arbitraries';
import { driverDocument, verbatimDocuments } from './driver-values';

test('the driver serialises any value to exactly its bytes', () => {
  fc.assert(
    fc.property(anyValue, anyValue, (first, second) => {
      const document = documentOf([
        ['é', first],
        ['3', second],
      ]);
      expect(toHex(BSON.serialize(driverDocument(document)))).toBe(toHex(encodeDocument(document)));
    }),
    { numRuns: 3000 },
  );
});

test('the driver serialises a batch of documents to exactly their bytes', () => {
  fc.assert(
    fc.property(fc.array(anyValue, { maxLength: 15, size: 'max' }), (values) => {
      const documents = values.map((value) => documentOf([['value', value]]));
      const command = { before: 1, é: verbatimDocuments('é', documents.map(encodeDocument)), after: 2 };
      const expected = documentOf([
        ['before', intOf(1)],
        ['é', arrayOf(documents)],
        ['after', intOf(2)],
      ]);
      expect(toHex(BSON.serialize(command))).toBe(toHex(encodeDocument(expected)));
    }),
  );
});
