import { defineConfig } from '@playwright/test';

export default defineConfig({
  testMatch: '*.bench.ts',
  globalSetup: '../support/global-setup.ts',
  outputDir: '../../test-results',
  reporter: 'list',
  workers: 1,
  timeout: 900_000 * Number(process.env.SCALE ?? 1),
  expect: { timeout: 30_000 },
});
