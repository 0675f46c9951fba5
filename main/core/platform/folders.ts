// This file knows where each system keeps a program's files.
import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';

export interface SystemFacts {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  home: string;
}

export interface Folders {
  profile: string;
  cache: string;
}

export function foldersOf({ platform, env, home }: SystemFacts): Folders {
  const path = platform === 'win32' ? win32 : posix;
  // An empty or relative value would give a different profile in each working folder.
  const base = (variable: string, ...usual: string[]): string => {
    const given = env[variable] ?? '';
    return path.isAbsolute(given) ? given : path.join(home, ...usual);
  };
  switch (platform) {
    case 'darwin':
      return {
        profile: path.join(home, 'Library', 'Application Support', 'Sextant'),
        cache: path.join(home, 'Library', 'Caches', 'sextant'),
      };
    case 'win32':
      return {
        profile: path.join(base('APPDATA', 'AppData', 'Roaming'), 'Sextant'),
        cache: path.join(base('LOCALAPPDATA', 'AppData', 'Local'), 'sextant', 'cache'),
      };
    default:
      return {
        profile: path.join(base('XDG_CONFIG_HOME', '.config'), 'Sextant'),
        cache: path.join(base('XDG_CACHE_HOME', '.cache'), 'sextant'),
      };
  }
}

export function systemFolders(): Folders {
  return foldersOf({ platform: process.platform, env: process.env, home: homedir() });
}
