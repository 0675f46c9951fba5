import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDeviceName, safeName } from './file-names';

test.each([
  ['orders.csv', 'orders.csv'],
  ['../a/b:c.txt', '__a_b_c.txt'],
  ['nul.json', '_nul.json'],
  ['COM1', '_COM1'],
  ['console.json', 'console.json'],
  ['notes. ', 'notes'],
  ['a\u202egpj.exe', 'a_gpj.exe'],
  ['', 'file'],
  [`${'注'.repeat(80)}.ndjson.gz`, `${'注'.repeat(63)}.ndjson.gz`],
])('%j is suggested as %j', (name, suggested) => {
  expect(safeName(name)).toBe(suggested);
});

test('any name gives one that every system can hold', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), (name) => {
      const safe = safeName(name);
      expect(new TextEncoder().encode(safe).length).toBeLessThanOrEqual(201);
      expect(safe).toMatch(/^(?!\.)[^\0-\x1f/\\:*?"<>|]+(?<![. ])$/);
      expect(isDeviceName(safe)).toBe(false);
    }),
  );
});
