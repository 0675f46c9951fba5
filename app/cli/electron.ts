// The manifest is imported by path, because the bundler leaves every import of `electron` to be found at run time.
import electronPackage from '../../node_modules/electron/package.json' with { type: 'json' };
import { resolveRuntime, type DownloadSource } from '../../main/binaries/resolve';
import { ensureLibraries, isRoot } from '../../main/binaries/system-packages';

const PACKAGES =
  'libgtk-3-0 libnss3 libasound2 libgbm1 libxss1 libxtst6 libnotify4 libsecret-1-0 fonts-dejavu-core'.split(' ');
const executables: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Electron.app/Contents/MacOS/Electron',
  win32: 'electron.exe',
};

export const electronVersions = { declared: electronPackage.version, fallback: '33.2.1' };

const FALLBACK_WARNING =
  `Electron ${electronVersions.fallback} is a fallback that no longer gets security fixes. To replace it with ` +
  `${electronVersions.declared}, start once with SEXTANT_RUNTIMES=official, and HTTPS_PROXY or ELECTRON_MIRROR if your network needs one.`;

const official: DownloadSource = {
  version: electronVersions.declared,
  install: async (...args) => (await import('./electron-download')).installOfficial(official.version, ...args),
};

const registry: DownloadSource = {
  version: electronVersions.fallback,
  install: async (...args) => (await import('./electron-fallback')).installFallback(...args),
};

/** Returns the executable's path inside Electron's archive. */
export function electronExecutable(platform: NodeJS.Platform): string {
  return executables[platform] ?? 'electron';
}

export async function resolveElectron(): Promise<string> {
  const path = await resolveRuntime({
    name: 'Electron',
    variable: 'SEXTANT_ELECTRON',
    executable: electronExecutable(process.platform),
    official,
    registry,
    fallbackWarning: FALLBACK_WARNING,
  });
  await ensureLibraries(path, PACKAGES);
  return path;
}

/** Chromium refuses to run its sandbox as root. */
export function electronSwitches(): string[] {
  return isRoot() ? ['--no-sandbox'] : [];
}
