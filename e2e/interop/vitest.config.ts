import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['e2e/interop/*.interop.ts'],
    globalSetup: 'main/testing/global-setup.ts',
    testTimeout: 300_000,
    hookTimeout: 900_000,
  },
});
