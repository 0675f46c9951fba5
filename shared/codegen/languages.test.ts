import { parse } from 'acorn';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { documentOf, stringOf } from '../bson/value';
import { parseDocument } from '../syntax/parse';
import { generateCode } from './languages';
import { languageNames } from './request';

const request = (filter, names = 'c') => ({ database: names, collection: names, deadlineMs: 1500, query: { filter } });
const withoutStrings = (code) => code.replace(/"(?:[^"\\\n]|\\.)*"/g, '""').replace(/\s|,/g, '');

test('a Go snippet uses bson.D, exact types and a context deadline', () => {
  const code = generateCode('go', request(parseDocument('{ n: Long(7), w: 1.0 }')), 'snippet');
  expect(code).toContain('filter := bson.D{{Key: "n", Value: int64(7)}, {Key: "w", Value: 1.0}}');
  expect(code).toContain('context.WithTimeout(context.Background(), 1500*time.Millisecond)');
});

test.each(languageNames)('in %s, text of any kind stays inside its string', (language) => {
  const codeFor = (text) =>
    generateCode(language, request(documentOf([[` ${text}`, stringOf(text)]]), text), 'program');
  fc.assert(
    fc.property(
      fc.string({
        unit: fc.oneof(
          fc.constantFrom(...'"\'\\`${}\n\r\0\u2028u*/'),
          fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
        ),
      }),
      (text) => {
        const code = codeFor(text);
        expect(withoutStrings(code)).toBe(withoutStrings(codeFor('')));
        expect(code).not.toMatch(/[\0\r\u2028\u202e]/);
        if (language === 'node') parse(code, { ecmaVersion: 2022, sourceType: 'module' });
      },
    ),
  );
});

test.each(languageNames)('a %s program takes its URI from the environment', (language) => {
  const code = generateCode(language, request(documentOf([])), 'program');
  expect(code).toContain('MONGODB_URI');
  expect(code).not.toContain('mongodb://');
});

test.each([
  ['node', '{ a: new Date(9000000000000000) }', /cannot send the date/],
  ['python', '{ a: BSONSymbol("s") }', /PyMongo cannot send the deprecated type Symbol/],
  ['java', '{ a: "\\udcc3" }', /not valid UTF-8/],
])('%s refuses %s instead of changing it', (language, filter, message) => {
  expect(() => generateCode(language, request(parseDocument(filter)), 'snippet')).toThrow(message);
});
