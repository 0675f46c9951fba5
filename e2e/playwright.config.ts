import { defineConfig } from '@playwright/test';
import { hasDisplay } from '../app/cli/has-display';

export default defineConfig({
  testMatch: '*.spec.ts',
  globalSetup: './support/global-setup.ts',
  outputDir: '../test-results',
  reporter: 'list',
  // On a real display two windows would share the focus and the clipboard. A test spends half of its time waiting,
  // so it takes four to keep two cores busy.
  workers: hasDisplay() ? 1 : 4,
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  timeout: 120_000,
  expect: { timeout: 20_000 },
});
