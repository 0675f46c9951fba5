import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { logContract } from '../../shared/contract/driver-logs';
import type { DesktopFiles } from '../core/files/desktop-files';
import type { Handlers } from '../core/ipc/handlers';
import type { Logs } from './logs';

export function logHandlers(logs: Logs, files: DesktopFiles, profileDir: string): Handlers<typeof logContract> {
  const name = basename(files.probe);
  const copyProbe = async (to: string): Promise<string> => writeFile(to, await readFile(files.probe)).then(() => to);
  return {
    choose: () => files.chooseToOpen('Open a driver log or a recording'),
    reread: ({ file, detailUntil }) => logs.get(file).read(detailUntil),
    keepOnly: ({ files: kept }) => logs.keepOnly(kept),
    places: async () => {
      await mkdir(profileDir, { recursive: true, mode: 0o700 });
      return { probe: await copyProbe(join(profileDir, name)), log: join(profileDir, 'driver.log') };
    },
    saveProbe: async () => {
      const chosen = await files.chooseToSave('Save the probe', name);
      return chosen && copyProbe(chosen);
    },
  };
}
