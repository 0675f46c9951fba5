import { stat } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { StoredFile } from '../main/core/storage/stored-file';

// The folder may be on a network drive that no longer answers.
const CHECK_MS = 1000;

const dialogState = z.object({ folder: z.string().optional() });
type DialogState = z.infer<typeof dialogState>;

/** Remembers the folder in which the last file dialog ended. Otherwise Electron 45 starts every dialog in Downloads. */
export class LastFolder {
  #file: Promise<StoredFile<DialogState>> | undefined;

  constructor(private readonly path: string) {}

  /** Returns undefined if no folder is remembered, or the folder no longer exists. */
  async recall(): Promise<string | undefined> {
    const { folder } = (await this.#open()).value;
    if (folder === undefined) return undefined;
    const found = await Promise.race([stat(folder).catch(() => undefined), delay(CHECK_MS, undefined, { ref: false })]);
    return found?.isDirectory() ? folder : undefined;
  }

  /** A profile that cannot be written must not stop what the file was chosen for. */
  async remember(folder: string): Promise<void> {
    await (await this.#open()).set({ folder }).catch(() => undefined);
  }

  #open(): Promise<StoredFile<DialogState>> {
    this.#file ??= StoredFile.open(this.path, { version: 1, schema: dialogState, empty: {} });
    return this.#file;
  }
}
