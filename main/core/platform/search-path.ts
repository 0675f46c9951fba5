import { posix, win32 } from 'node:path';

/** Returns the places where the PATH variable says that a program may be, in order. */
export function candidatesOnPath(program: string, variable: string, platform: NodeJS.Platform): string[] {
  const path = platform === 'win32' ? win32 : posix;
  return variable
    .split(path.delimiter)
    .map((folder) => (platform === 'win32' ? folder.replace(/^"(.*)"$/, '$1') : folder))
    .filter((folder) => folder !== '')
    .map((folder) => path.join(folder, program));
}
