import { expect, test } from 'vitest';
import { describeOtherFormats } from './formats';
import { findDisagreement, soleVersion } from './other-tools';

/** The folder has versions 1, 2 and 10, and Sextant has a record of those in `recorded`. */
function compare(recorded: string[], ledger: object) {
  const migrations = ['1', '2', '10'].map((version) => ({
    version,
    name: 'step',
    record: recorded.includes(version) ? {} : undefined,
  }));
  const found = findDisagreement(migrations, [
    { tool: 'golang-migrate', collection: 'c', dirty: false, adopted: false, ownWrite: false, ...ledger },
  ]);
  return found ? `${found.blocks ? 'blocks' : 'warns'} [${found.foreign}] ${soleVersion(found) ?? '?'}` : 'agrees';
}

test.each([
  ['it has applied two', [], { version: '2' }, 'blocks [1,2] 2'],
  ['it has applied none', [], {}, 'warns [] none'],
  ['it failed to roll back the first', [], { dirty: true }, 'blocks [] ?'],
  ['it is past the folder', [], { version: '11' }, 'blocks [1,2,10] ?'],
  ['it went on from Sextant', ['1'], { version: '2' }, 'blocks [2] 2'],
  ['Sextant went on from it', ['1', '2'], { version: '1' }, 'warns [] ?'],
  ['it is dirty at what Sextant has applied', ['1', '2'], { version: '2', dirty: true }, 'warns [] ?'],
  ['it serves another folder', ['1', '2', '10'], { version: '7' }, 'agrees'],
  ['adopted, it is level', ['1', '2'], { version: '2', adopted: true }, 'agrees'],
  ['adopted, it rolled back', ['1', '2'], { version: '1', adopted: true }, 'blocks [] 1'],
  ['adopted, it is past the folder', ['1', '2', '10'], { version: '11', adopted: true }, 'blocks [] ?'],
  ['adopted, it failed to roll back', ['1', '2'], { version: '1', adopted: true, dirty: true }, 'blocks [] ?'],
  ['a version arrived late', ['1', '10'], { version: '10', adopted: true, ownWrite: true }, 'agrees'],
])('golang-migrate’s ledger, where %s', (_, recorded, ledger, verdict) => {
  expect(compare(recorded, ledger)).toBe(verdict);
});

test.each([
  ['20260101120000-add-users.js', 'migrate-mongo'],
  ['000001_users.up.sql', 'SQL'],
  ['V1_2__users.js', 'Flyway'],
  ['001_users.go', 'Go'],
  ['1_users.up.mongodb', 'not as JSON'],
])('the format of %s is named', (file, word) => {
  expect(describeOtherFormats(['README.md', file])).toContain(word);
});

test('files that are no migrations have no format', () => {
  expect(describeOtherFormats(['README.md', 'embed.go', '1_a.up.json', '1_a.up.json.bak'])).toBeUndefined();
});
