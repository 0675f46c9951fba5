import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

/** The integration tests that start their server with `startDeployment`. */
const onEveryDeployment = [
  'bulk/handlers',
  'bulk/preview',
  'change-streams/handlers',
  'collection-admin/handlers',
  'documents/builder',
  'documents/handlers',
  'dump/handlers',
  'editing/*',
  'explain/handlers',
  'export/run',
  'gridfs/handlers',
  'write-history/*',
  'import/run',
  'indexes/handlers',
  'server-activity/live-views',
  'migrations/runner',
  'pipeline/handlers',
  'transactions/transaction',
  'validation/handlers',
].map((name) => `main/${name}.test.ts`);

const project = (name: string, include: string[], env = {}) => ({
  extends: true,
  test: { name, include, env },
});

const { include: _, ...common } = base.test;

export default defineConfig({
  root: join(import.meta.dirname, '..', '..'),
  plugins: base.plugins,
  test: {
    ...common,
    globalSetup: [common.globalSetup, 'e2e/matrix/fetch-servers.ts'],
    // A worker that kept its modules would keep the name of its first deployment too.
    isolate: true,
    maxWorkers: 2,
    testTimeout: 120_000,
    projects: [
      ...['standalone', 'sharded', '4.4', '5.0', '6.0'].map((name) =>
        project(`on-${name}`, onEveryDeployment, { SEXTANT_TEST_SERVER: name }),
      ),
      // These start the deployments that they need.
      project('own', ['main/**/*.matrix.ts']),
    ],
  },
});
