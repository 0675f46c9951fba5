import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeUtf8 } from '../../shared/bson/utf8';
import { packRecords, unpackRecords } from './packed-records';

const bytes = fc.uint8Array({ maxLength: 100 });
const line = fc.maxSafeNat();
// Text from a file may hold bytes that are not UTF-8.
const source = fc.oneof(
  bytes,
  fc.string({ unit: 'grapheme', maxLength: 100 }),
  bytes.map((some) => decodeUtf8(some)),
);
const anyRecord = fc.oneof(
  fc.record({ line, source, document: bytes }),
  fc.record({ line, source, problem: fc.string() }),
  fc.record({ line, source: bytes }).map((record) => ({ ...record, document: record.source })),
);

test('records are the same after they have crossed between threads', () => {
  fc.assert(
    fc.property(fc.array(anyRecord), (records) => {
      expect(unpackRecords(structuredClone(packRecords(records)))).toEqual(records);
    }),
  );
});
