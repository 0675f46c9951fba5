import fc from 'fast-check';
import { expect, test } from 'vitest';
import { accessProblem, formatTagSets, inForce, parseTagSets, accessPresets } from './access';
import { formOf, readForm } from './access-form';
import { defaultPolicy, layersFor } from './policy';

const uri =
  'mongodb://h/?readPreference=nearest&readPreferenceTags=dc:east,use:bi&readPreferenceTags=&w=2&readConcernLevel=available';
const scopes = [
  { database: 'shop', access: { writeConcern: { w: 'majority' } } },
  { database: 'shop', collection: 'orders', access: { readConcern: 'majority' } },
];
const connection = { uri, policy: { ...defaultPolicy, scopes } };
const all = (layers) =>
  ['readPreference', 'readConcern', 'writeConcern', 'causal'].map((name) => inForce(layers, name));

test('each setting comes from the narrowest level that has it', () => {
  expect(all(layersFor(connection, { database: 'shop', collection: 'orders' }))).toEqual([
    { source: 'connection string', value: { mode: 'nearest', tags: [{ dc: 'east', use: 'bi' }, {}] } },
    { source: 'collection', value: 'majority' },
    { source: 'database', value: { w: 'majority' } },
    {},
  ]);
});

test('a transaction reads the primary, and replaces a read concern that it cannot have', () => {
  expect(all(layersFor(connection, { database: 'shop' }, {})).slice(0, 3)).toEqual([
    { source: 'transaction', value: { mode: 'primary', tags: [] } },
    { source: 'transaction', value: 'local' },
    { source: 'connection string', value: { w: 2 } },
  ]);
});

test('tag sets read back from their text', () => {
  const word = fc.stringMatching(/^[a-z][a-z0-9-]{0,5}$/);
  fc.assert(
    fc.property(
      fc.array(fc.dictionary(word, word)),
      (tags) => void expect(parseTagSets(formatTagSets(tags))).toEqual(tags),
    ),
  );
});

test('every preset passes through the form unchanged, and is workable', () => {
  for (const preset of Object.values(accessPresets)) {
    expect(readForm(formOf(preset))).toEqual({ access: preset, problems: {} });
    expect(accessProblem(preset)).toEqual(undefined);
  }
});

test.each([
  [{ mode: 'nearest', tags: 'east' }, 'name:value'],
  [{ mode: 'nearest', staleness: '10' }, '90 or more'],
  [{ w: 'count', wText: '0' }, 'no unacknowledged writes'],
])('the form %j is refused', (changes, message) => {
  expect(Object.values(readForm({ ...formOf({}), ...changes }).problems)).toEqual([expect.stringContaining(message)]);
});
