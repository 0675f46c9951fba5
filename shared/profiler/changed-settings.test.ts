import fc from 'fast-check';
import { expect, test } from 'vitest';
import { afterChange, beforeChange, afterKeeping, settingsToRestore, withoutDatabase } from './changed-settings';

const names = ['a', 'b', 'c'];
const level = fc.integer({ min: 0, max: 2 });
const slowMs = fc.constantFrom(10, 20, 100);

/** A server, and Sextant's record of it. */
function model(levels, threshold) {
  const server = { levels: { ...levels }, slowMs: threshold };
  let settings;
  const current = (database) => ({ level: server.levels[database], slowMs: server.slowMs });
  const set = (database, wanted, crash?) => {
    settings = beforeChange(settings, { connectionId: '', address: '', database }, current(database), wanted);
    if (crash === 'before the command') return;
    server.levels[database] = wanted.level;
    server.slowMs = wanted.slowMs;
    if (!crash) settings = afterChange(settings, database, wanted);
  };
  const restore = (database, crash?) => {
    if (!settings?.databases.some((entry) => entry.database === database)) return;
    set(database, settingsToRestore(settings, database, current(database)), crash);
    if (!crash) settings = settings && withoutDatabase(settings, database);
  };
  return {
    server,
    set,
    restore,
    keep: (database) => (settings = afterKeeping(settings, database)),
    record: () => settings,
  };
}

test('any changes, restorations and crashes are undone by restoring each database, in any order', () => {
  const step = fc.record({
    database: fc.constantFrom(...names),
    wanted: fc.option(fc.record({ level, slowMs })),
    crash: fc.constantFrom(undefined, undefined, 'before the command', 'after the command'),
  });
  const order = fc.shuffledSubarray(names, { minLength: names.length });
  fc.assert(
    fc.property(
      fc.record({ a: level, b: level, c: level }),
      slowMs,
      fc.array(step),
      order,
      (levels, found, steps, last) => {
        const { server, set, restore, record } = model(levels, found);
        for (const { database, wanted, crash } of steps) {
          if (wanted) set(database, wanted, crash);
          else restore(database, crash);
        }
        for (const database of last) restore(database);
        expect({ server, record: record() }).toEqual({ server: { levels: { ...levels }, slowMs: found } });
      },
    ),
  );
});

test('a database that is still profiled, or kept, gets its own threshold back', () => {
  const { server, set, restore, keep } = model({ a: 0, b: 0, c: 0 }, 100);
  set('a', { level: 1, slowMs: 20 });
  set('b', { level: 1, slowMs: 10 });
  restore('b');
  expect(server).toEqual({ levels: { a: 1, b: 0, c: 0 }, slowMs: 20 });
  set('c', { level: 2, slowMs: 5 });
  keep('a');
  restore('c');
  expect(server).toEqual({ levels: { a: 1, b: 0, c: 0 }, slowMs: 20 });
});

test('setting a database back by hand leaves nothing to restore', () => {
  const { set, record } = model({ a: 0 }, 100);
  set('a', { level: 2, slowMs: 20 });
  set('a', { level: 0, slowMs: 100 });
  expect(record()).toBeUndefined();
});
