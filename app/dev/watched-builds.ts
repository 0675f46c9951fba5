import { join } from 'node:path';
import { resolveConfig } from 'electron-vite';
import { build, mergeConfig, type InlineConfig, type Rolldown } from 'vite';

export type Part = 'main' | 'preload' | 'renderer';

const PARTS: readonly Part[] = ['main', 'preload', 'renderer'];

// A change in shared/ starts several builds, though not at the same instant.
const QUIET_MS = 100;

function overridesFor(part: Part, outDir: string): InlineConfig {
  const entry = part === 'main' && { rolldownOptions: { input: { index: 'app/dev/reloading-entry.ts' } } };
  return {
    logLevel: 'warn',
    build: { outDir: join(outDir, part), emptyOutDir: true, watch: {}, minify: false, license: false, ...entry },
  };
}

/**
 * Builds the app into `outDir` now and after each change. `onBuilt` is told which parts are new, once every part is
 * whole, so it is not called while the source has an error. Resolves to the function that stops watching.
 */
export async function watchBuilds(outDir: string, onBuilt: (parts: Set<Part>) => void): Promise<() => Promise<void>> {
  // React explains its errors only in a development build.
  process.env.NODE_ENV = 'development';
  await build({ configFile: 'probe.vite.config.ts', logLevel: 'warn', build: { outDir: join(outDir, 'probe') } });
  const { config } = await resolveConfig({ mode: 'development' }, 'build', 'development');
  const unfinished = new Set(PARTS);
  let built = new Set<Part>();
  let timer: NodeJS.Timeout | undefined;
  const announce = (): void => {
    if (unfinished.size > 0) return;
    const parts = built;
    built = new Set();
    onBuilt(parts);
  };
  const watch = async (part: Part): Promise<Rolldown.RolldownWatcher> => {
    const watcher = (await build(
      mergeConfig(config?.[part] ?? {}, overridesFor(part, outDir)),
    )) as Rolldown.RolldownWatcher;
    watcher.on('event', ({ code }) => {
      if (code === 'START') unfinished.add(part);
      if (code !== 'BUNDLE_END') return;
      unfinished.delete(part);
      built.add(part);
      clearTimeout(timer);
      timer = setTimeout(announce, QUIET_MS);
    });
    return watcher;
  };
  const watchers = await Promise.all(PARTS.map(watch));
  return async () => {
    clearTimeout(timer);
    await Promise.all(watchers.map((watcher) => watcher.close()));
  };
}
