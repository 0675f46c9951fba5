import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

// The driver loads these only for features that need them, and reports clearly when one is absent.
const optionalDriverModules = ['kerberos', 'snappy', 'gcp-metadata', 'mongodb-client-encryption', /^@mongodb-js\/zstd/];

// ssh2 is faster with these native modules, and works without them.
const optionalSshModules = ['cpu-features', /\.node$/];

const LICENSES = { fileName: 'THIRD-PARTY-LICENSES.md' };

// Everything is bundled, so the app needs no node_modules. The targets are the oldest Electron it runs on.
export default defineConfig({
  main: {
    resolve: {
      alias: {
        '@aws-sdk/credential-providers': resolve('main/core/client/aws-sdk-stand-in.ts'),
        tr46: resolve('main/core/client/tr46-stand-in.ts'),
      },
    },
    build: {
      target: 'node20',
      externalizeDeps: false,
      license: LICENSES,
      rolldownOptions: {
        input: { index: 'app/index.ts', cli: 'app/cli/index.ts' },
        external: [...optionalDriverModules, ...optionalSshModules, 'original-fs'],
        // Every start reads the command line first, and one file loads sooner than the ten that it would otherwise be.
        output: {
          codeSplitting: { groups: [{ name: 'arguments', test: /app[\\/]cli[\\/](arguments|terminal)\.ts$/ }] },
        },
      },
    },
  },
  preload: {
    build: {
      target: 'node20',
      // A sandboxed preload cannot be an ES module.
      rolldownOptions: { input: 'app/preload.ts', output: { format: 'cjs', entryFileNames: 'preload.cjs' } },
    },
  },
  renderer: {
    root: 'renderer',
    plugins: [react()],
    resolve: { alias: { 'whatwg-url': resolve('renderer/features/connections/whatwg-url.ts') } },
    build: {
      target: 'chrome130',
      minify: true,
      license: LICENSES,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 5000,
      rolldownOptions: {
        input: 'renderer/index.html',
        checks: { moduleLevelDirective: false },
        // Each file is a request to the main process, which is busy loading the driver.
        output: { codeSplitting: { groups: [{ name: 'start', tags: ['$initial'] }] } },
      },
    },
  },
});
