import { expect, test } from 'vitest';
import { limits } from '../../shared/limits';
import { BatchSize } from './batch-size';

function sizeAfter(...answersMs: number[]) {
  const size = new BatchSize();
  for (const elapsedMs of answersMs) size.noteAnswer(size.documents, elapsedMs);
  return size;
}

test('batches for a near server stay under 1 MiB, even when it is busy', () => {
  expect(sizeAfter(3, 200, 200).bytes).toBeLessThan(2 ** 20);
});

test('batches for a distant server grow to the limits', () => {
  expect(sizeAfter(100, 120, 150, 200)).toMatchObject({
    documents: limits.transferDocuments,
    bytes: limits.transferBytes,
  });
});

test('batches for a slow server shrink until one takes about a second, but are never empty', () => {
  expect(sizeAfter(4000).documents).toBeCloseTo(16, 1);
  expect(sizeAfter(500_000).documents).toBe(1);
});
