// Node cannot run TypeScript in a thread, so under vitest a `?nodeWorker` import builds its worker on first use.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'vite';

const SUFFIX = '?nodeWorker';

export function workerPlugin(): Plugin {
  // The packages are not bundled, so the scripts must lie where Node finds them.
  const parent = join(import.meta.dirname, '..', '..', 'node_modules', '.cache', 'test-workers');
  return {
    name: 'sextant:workers',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return undefined;
      mkdirSync(parent, { recursive: true });
      const outDir = mkdtempSync(join(parent, 'worker-'));
      process.once('exit', () => rmSync(outDir, { recursive: true, force: true }));
      const { output } = await build({
        configFile: false,
        logLevel: 'error',
        build: {
          ssr: id.slice(0, -SUFFIX.length),
          target: 'node20',
          outDir,
          rolldownOptions: { output: { entryFileNames: 'worker.mjs', chunkFileNames: '[name]-[hash].mjs' } },
        },
      });
      for (const source of output.flatMap(({ moduleIds = [] }) => moduleIds))
        if (source.endsWith('.ts')) this.addWatchFile(source);
      return `
        import { startTestThread } from ${JSON.stringify(join(import.meta.dirname, 'workers.ts'))};
        export default (options) => startTestThread(${JSON.stringify(join(outDir, 'worker.mjs'))}, options);`;
    },
  };
}
