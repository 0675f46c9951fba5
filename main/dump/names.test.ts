import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDeviceName } from '../../shared/file-names';
import { fileStem, folderName, nameOfStem, stemsAmong } from './names';

test('a long name is shortened as mongodump does it', () => {
  expect(fileStem('注'.repeat(26))).toBe('%E6%B3%A8'.repeat(26));
  expect(fileStem('注'.repeat(27))).toBe(`${'%E6%B3%A8'.repeat(23)}%%24fn6wilaaa9L8CT9i1NKxbogXtPg`);
});

test('a database keeps its name as a folder unless some system could not hold it', () => {
  expect(['shop', '商店', 'aux', 'a:b'].map(folderName)).toEqual(['shop', '商店', '%61ux', 'a%3Ab']);
});

test('any collections get stems that every disk keeps apart, and that give their names back', () => {
  const piece = fc.constantFrom(
    'a',
    'A',
    'con',
    'CON',
    'Nul',
    '.',
    ' ',
    '+',
    '%41',
    '/',
    '*',
    'é',
    'É',
    '注'.repeat(14),
  );
  const name = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(fc.uniqueArray(name, { maxLength: 40, size: 'max' }), (names) => {
      const stems = names.map(stemsAmong(names));
      expect(new Set(stems.map((stem) => stem.toLowerCase())).size).toBe(names.length);
      expect(stems.filter((stem) => !/^[\w.~%+-]{1,238}$/.test(stem) || isDeviceName(stem))).toEqual([]);
      expect(stems.map((stem, index) => nameOfStem(stem) ?? names[index])).toEqual(names);
    }),
  );
});
