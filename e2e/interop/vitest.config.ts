import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['e2e/interop/*.interop.ts'],
    globalSetup: 'main/testing/global-setup.ts',
    // Both files write programs into the same folders.
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 900_000,
  },
});
