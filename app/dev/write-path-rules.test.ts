import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

// Only the one rule runs, and without types, so the files need not exist.
const eslint = new ESLint({
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
  ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-syntax',
});

async function problemsOf(code, filePath) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

test.each([
  'new WritePermit(driver, true);',
  "import { checkWritable } from '../../shared/policy/policy';",
  "import { permitForOwnClient } from '../core/operations/write-permit';",
  'operate(driver, { signal, writes: { consent: true } }, work);',
  "db('shop').command({ drop: 'orders' }, options);",
  "driver.client.db('shop').dropDatabase();",
  'journal.begin(header, true);',
])('a feature may not write around the write path: %s', async (code) => {
  expect({
    feature: await problemsOf(code, 'main/example/handlers.ts'),
    core: await problemsOf(code, 'main/core/writes/example.ts'),
  }).toEqual({ feature: ['no-restricted-syntax'], core: [] });
});

test.each([
  "writer.admit(target, consent).unjournaled('Dropping', (permit) => permit.send('shop', { drop: 'orders' }));",
  "db('shop').command({ explain: { delete: 'orders' } }, options);",
])('a feature may write with a permit, and read with a command: %s', async (code) => {
  expect(await problemsOf(code, 'main/example/handlers.ts')).toEqual([]);
});
