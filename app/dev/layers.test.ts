import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../main/testing/server';
import { findLayerProblems } from './layers';

/** Checks a project that has only these files, and returns a line for each import that is refused. */
async function problemsOf(files) {
  const root = scratchDir();
  onTestFinished(() => removeDir(root));
  for (const folder of ['app', 'main', 'renderer', 'shared']) mkdirSync(join(root, folder));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const problems = await findLayerProblems(root);
  return problems.flatMap(({ reason, imports }) => imports.map(({ from, to }) => `${reason} ${from} → ${to}`));
}

test.each([
  ['main', "import '../a/two';"],
  ['shared', "import type { Two } from '../a/two';"],
  ['main/core', "type Two = import('../a/two').Two;"],
  ['renderer/features', "void import('../a/two');"],
  ['renderer/core', "export * from '../a/two';"],
])('two folders of %s that import each other are a cycle, even by %s', async (parent, importBack) => {
  const files = {
    [`${parent}/a/one.ts`]: "import '../b/one';",
    [`${parent}/a/two.ts`]: '',
    [`${parent}/b/one.ts`]: '',
    [`${parent}/b/two.ts`]: importBack,
  };
  expect(await problemsOf(files)).toEqual([
    `${parent}/a/ imports ${parent}/b/, which leads back to it. ${parent}/a/one.ts → ${parent}/b/one.ts`,
    `${parent}/b/ imports ${parent}/a/, which leads back to it. ${parent}/b/two.ts → ${parent}/a/two.ts`,
  ]);
});

test('a cycle is found through a subfolder, and through a file that lies beside the folders', async () => {
  const files = {
    'main/a/one.ts': "import '../b/inner/one';",
    'main/a/two.ts': '',
    'main/b/inner/one.ts': '',
    'main/b/two.ts': "import '../list';",
    'main/list.ts': "import './a/two';",
  };
  expect(await problemsOf(files)).toHaveLength(3);
});

test.each([
  ['shared/a.ts', 'main/b'],
  ['main/a.ts', 'app/b'],
  ['app/a.ts', 'renderer/b'],
  ['renderer/a.ts', 'main/b'],
  ['renderer/a.ts', 'shared/contract/b'],
  ['renderer/ui/a.ts', 'renderer/core/b'],
  ['renderer/core/a.ts', 'renderer/results/b'],
  ['renderer/results/a.ts', 'renderer/features/x/b'],
  ['renderer/features/x/a.ts', 'renderer/workbench/b'],
  ['renderer/workbench/a.ts', 'renderer/features/x/b'],
  ['main/core/x/a.ts', 'main/export/b'],
])('%s may not import %s', async (from, to) => {
  const path = '../'.repeat(from.split('/').length - 1) + to;
  const files = { [from]: `import type { B } from '${path}';\nimport { b } from '${path}';`, [`${to}.ts`]: '' };
  expect(await problemsOf(files)).toContainEqual(expect.stringContaining(`${from} → ${to}.ts`));
});

test.each([
  ['shared/a.ts', 'node:fs'],
  ['shared/a.ts', 'mongodb'],
  ['main/a.ts', 'electron'],
  ['renderer/a.ts', 'node:path'],
  ['renderer/a.ts', 'mongodb'],
  ['main/a.ts', './missing'],
])('%s may not import %s, whether or not it is installed', async (from, name) => {
  const files = { [from]: `import '${name}';`, 'node_modules/mongodb/index.js': '' };
  expect(await problemsOf(files)).toHaveLength(1);
});

test('imports that go down, the list of features, types of the contract and tests all pass', async () => {
  const files = {
    'renderer/workbench/features.ts': "import '../features/x/index';",
    'renderer/features/x/index.ts': "import '../../ui/a';\nimport type { B } from '../../../shared/contract/b';",
    'renderer/ui/a.ts': '',
    'renderer/ui/a.test.ts': "import '../features/x/index';\nimport 'node:fs';",
    'shared/contract/b.ts': '',
    'shared/testing/c.ts': "import 'mongodb';",
  };
  expect(await problemsOf(files)).toEqual([]);
});
