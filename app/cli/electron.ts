// By path, because the bundler leaves every import of `electron` to be found at run time.
import electronPackage from '../../node_modules/electron/package.json' with { type: 'json' };
import { resolveRuntime, type Source } from '../../main/runtimes/resolve';
import { ensureLibraries, isRoot } from '../../main/runtimes/system';

const PACKAGES =
  'libgtk-3-0 libnss3 libasound2 libgbm1 libxss1 libxtst6 libnotify4 libsecret-1-0 fonts-dejavu-core'.split(' ');
const executables: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
};

export const electronVersions = { declared: electronPackage.version, fallback: '33.2.1' };

const official: Source = {
  version: electronVersions.declared,
  install: async (...args) => (await import('./electron-download')).installOfficial(official.version, ...args),
};

const registry: Source = {
  version: electronVersions.fallback,
  install: async (...args) => (await import('./electron-fallback')).installFallback(...args),
};

export async function resolveElectron(): Promise<string> {
  const executable = executables[process.platform] ?? 'electron';
  const path = await resolveRuntime({ name: 'Electron', variable: 'SEXTANT_ELECTRON', executable, official, registry });
  await ensureLibraries(path, PACKAGES);
  return path;
}

/** Chromium refuses to run its sandbox as root. */
export function electronSwitches(): string[] {
  return isRoot() ? ['--no-sandbox'] : [];
}
