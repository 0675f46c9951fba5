import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { needsServer } from './main/testing/needs-server.ts';
import base from './vitest.config.ts';

const testsWithServers = ['app', 'main', 'renderer', 'shared']
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  )
  .filter((path) => path.endsWith('.test.ts') && needsServer(readFileSync(path, 'utf8')));

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    exclude: testsWithServers,
    globalSetup: [],
    // These tests compute and do not wait.
    maxWorkers: availableParallelism(),
    env: {
      // A test that starts mongod in a way that `needsServer` does not know fails with this path in its error.
      SEXTANT_MONGOD: join(import.meta.dirname, 'unit-tests-have-no-mongod', 'see-main-testing-needs-server'),
      SEXTANT_SSH_DIR: join(import.meta.dirname, 'no-ssh'),
    },
  },
});
