import { expect, test } from 'vitest';
import { byReference, keyText } from './request-key';

test('plain data counts by its content', () => {
  const keyOf = (collection) => keyText(['indexes.list', { target: { collection }, names: [collection] }]);
  expect(keyOf('orders')).toBe(keyOf('orders'));
  expect(keyOf('orders')).not.toBe(keyOf('products'));
});

test('bytes count by their content, so that encoding them again asks nothing', () => {
  const keyOf = (...bytes) => keyText([{ filter: Uint8Array.from(bytes) }]);
  expect(keyOf(5, 0, 0)).toBe(keyOf(5, 0, 0));
  expect(keyOf(5, 0, 0)).not.toBe(keyOf(5, 0, 1));
});

test('an instance whose content cannot be spelled is refused', () => {
  expect(() => keyText([{ edits: new Map() }])).toThrow('cannot hold a Map. Wrap it in byReference.');
});

test('plain data can be made to count by identity', () => {
  const listing = ['orders'];
  expect(keyText([byReference(listing)])).toBe(keyText([byReference(listing)]));
  expect(keyText([byReference(listing)])).not.toBe(keyText([byReference([...listing])]));
});
