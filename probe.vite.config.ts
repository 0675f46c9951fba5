import { defineConfig } from 'vite';

// The probe is copied beside other people's applications, so it is one readable file that imports only Node's own modules.
export default defineConfig({
  build: {
    ssr: 'main/probe/index.ts',
    target: 'node18',
    outDir: 'out/probe',
    rolldownOptions: { output: { entryFileNames: 'sextant-probe.mjs' } },
  },
});
