import { expect, test } from 'vitest';
import { countLeading } from './binary-search';

test('counts the leading items of every short sequence, and asks only about items that are in doubt', () => {
  for (let length = 0; length < 20; length++) {
    for (let leading = 0; leading <= length; leading++) {
      const counted = countLeading(length, (index, known) => {
        expect(known).toBeLessThanOrEqual(Math.min(index, leading));
        expect(index).toBeLessThan(length);
        return index < leading;
      });
      expect(counted).toBe(leading);
    }
  }
});
