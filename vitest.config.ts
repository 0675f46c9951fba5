import { defineConfig } from 'vitest/config';
import { workerPlugin } from './main/testing/worker-plugin.ts';

export default defineConfig({
  plugins: [workerPlugin()],
  test: {
    include: ['{app,main,renderer,shared}/**/*.test.ts'],
    globalSetup: 'main/testing/global-setup.ts',
    setupFiles: 'shared/testing/seed.ts',
    // Many tests mostly wait, for an election or a timeout.
    maxWorkers: 3,
    // Loading the driver and the backend anew for each file would add a minute of processor time.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
