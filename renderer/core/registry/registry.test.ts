import { expect, test } from 'vitest';
import { applies, tabCommands } from './command';
import { registered, registerFeature } from './registry';

test('a feature that repeats the id of a command is refused whole, by name', () => {
  const command = (id) => ({ id, label: id, run: () => undefined });
  registerFeature({ commands: [command('first.open')] });
  expect(() => registerFeature({ commands: [command('second.open'), command('first.open')] })).toThrow(
    'The command first.open is registered twice.',
  );
  expect(registered('commands').map(({ id }) => id)).toEqual(['first.open']);
});

test.each([
  ['no tab', undefined, false],
  ['another kind of tab', { kind: 'database', page: 'changes' }, false],
  ['another page', { kind: 'collection', page: 'schema' }, false],
  ['its page, while its own condition fails', { kind: 'collection', page: 'changes', builderOpen: false }, false],
  ['its page', { kind: 'collection', page: 'changes', builderOpen: true }, true],
])('whether the command of a page applies on %s', (_, tab, expected) => {
  const [command] = tabCommands({ kind: 'collection', page: 'changes' }, [
    { id: 'test.run', label: 'Run', when: ({ builderOpen = true }) => builderOpen, run: () => undefined },
  ]);
  expect(applies(command, tab)).toBe(expected);
});
