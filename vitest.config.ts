import { defineConfig } from 'vitest/config';
import { workerPlugin } from './main/testing/worker-plugin.ts';

export default defineConfig({
  plugins: [workerPlugin()],
  test: {
    include: ['{app,main,renderer,shared}/**/*.test.ts'],
    globalSetup: 'main/testing/global-setup.ts',
    setupFiles: 'shared/testing/seed.ts',
    // The tests spend two thirds of their time waiting for a server, an election or a timeout.
    maxWorkers: 6,
    // Loading the driver and the backend anew for each file would add a minute of processor time.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
