import fc from 'fast-check';
import { BSON } from 'mongodb';
import { expect, test } from 'vitest';
import { toHex } from '../../../shared/bson/bytes';
import { encodeDocument } from '../../../shared/bson/encode';
import { documentOf } from '../../../shared/bson/value';
import { anyValue } from '../../../shared/testing/arbitraries';
import { driverDocument } from './driver-values';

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
