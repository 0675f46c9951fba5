import { homedir } from 'node:os';
import { join } from 'node:path';

export function defaultProfileDir(): string {
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Sextant');
  if (process.platform === 'win32')
    return join(process.env.APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'Sextant');
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'Sextant');
}
