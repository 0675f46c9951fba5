import { homedir } from 'node:os';

/** A shell expands `~`, but not inside a connection string or a form. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=[\\/]|$)/, () => homedir());
}
