import { mkdir, readFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { z } from 'zod';
import { messageOf, SextantError } from '../../../shared/errors';
import { Signal } from '../async/signal';
import { renameWithRetry, retryWhileInUse } from '../platform/file-in-use';

export interface Salvaged<T> {
  value: T;
  /** These words name what was left out, such as "1 tab of 5". */
  lost: string;
}

export interface FileFormat<T> {
  version: number;
  schema: z.ZodType<T>;
  empty: T;
  /** Returns the usable part of data that the schema refuses. Without this, the whole file is set aside. */
  salvage?: (data: unknown) => Salvaged<T> | undefined;
}

const envelope = z.object({ version: z.int().min(1), data: z.unknown() });

function parseEnvelope(text: string): z.infer<typeof envelope> | undefined {
  try {
    return envelope.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A JSON file with a format version, written atomically and readable by its owner only. */
export class StoredFile<T> {
  readonly changed: Signal<T> = new Signal();
  /** This notice tells the user that the file could not be used, if it could not. */
  notice: string | undefined;
  #value: T;
  #writable: boolean = true;
  #lastWrite: Promise<void> = Promise.resolve();
  #writeQueued: boolean = false;

  private constructor(
    private readonly path: string,
    private readonly format: FileFormat<T>,
  ) {
    this.#value = format.empty;
  }

  static async open<T>(path: string, format: FileFormat<T>): Promise<StoredFile<T>> {
    const file = new StoredFile(path, format);
    await file.#read();
    return file;
  }

  get value(): T {
    return this.#value;
  }

  /**
   * Changes the value at once, and keeps it even if the disk refuses it. Resolves once the value is on disk. Changes
   * made during a write share the next one.
   */
  set(value: T): Promise<void> {
    this.#value = value;
    this.changed.emit(value);
    if (this.#writable && !this.#writeQueued) {
      this.#writeQueued = true;
      this.#lastWrite = this.flush().then(() => {
        this.#writeQueued = false;
        return this.#write(this.#value);
      });
    }
    return this.#lastWrite;
  }

  /**
   * Changes the value only once the change is on disk, so that a failure changes nothing. `change` is given the
   * outcome of every earlier commit. Do not mix it with `set` on one file, whose change it could overwrite.
   */
  commit(change: (value: T) => T): Promise<void> {
    this.#lastWrite = this.flush().then(async () => {
      const value = change(this.#value);
      if (value === this.#value) return;
      if (this.#writable) await this.#write(value);
      this.#value = value;
      this.changed.emit(value);
    });
    return this.#lastWrite;
  }

  /** Waits for writes under way. Their failures belong to whoever asked for them. */
  async flush(): Promise<void> {
    await this.#lastWrite.catch(() => undefined);
  }

  async #write(value: T): Promise<void> {
    const text = JSON.stringify({ version: this.format.version, data: value }, undefined, 2);
    try {
      await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
      await retryWhileInUse(() => writeFileAtomic(this.path, `${text}\n`, { mode: 0o600 }));
    } catch (error) {
      throw new SextantError('StorageError', `${basename(this.path)} could not be saved: ${messageOf(error)}`);
    }
  }

  async #read(): Promise<void> {
    let text: string;
    try {
      text = await readFile(this.path, 'utf8');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.#leaveAlone(`cannot be read (${messageOf(error)})`);
      return;
    }
    const stored = parseEnvelope(text);
    if (!stored) return this.#setAside();
    if (stored.version > this.format.version) return this.#leaveAlone('was written by a newer Sextant');
    try {
      this.#value = this.format.schema.parse(stored.data);
    } catch {
      const salvaged = this.format.salvage?.(stored.data);
      await (salvaged ? this.#keepPart(salvaged, text) : this.#setAside());
    }
  }

  #asidePath(): string {
    return `${this.path}.damaged-${Date.now()}`;
  }

  /** The old text is copied before the file is written again, so a crash in between loses nothing. */
  async #keepPart({ value, lost }: Salvaged<T>, oldText: string): Promise<void> {
    const aside = this.#asidePath();
    const problem = `holds something that is damaged or that this Sextant does not know, so ${lost} could not be restored`;
    this.#value = value;
    try {
      await writeFileAtomic(aside, oldText, { mode: 0o600 });
      await this.#write(value);
      this.notice = `${basename(this.path)} ${problem}. The old file is at ${aside}.`;
    } catch {
      this.#leaveAlone(problem);
    }
  }

  #leaveAlone(reason: string): void {
    this.#writable = false;
    this.notice = `${basename(this.path)} ${reason}. It is left as it is, and changes to it last only until you quit.`;
  }

  async #setAside(): Promise<void> {
    const aside = this.#asidePath();
    try {
      await renameWithRetry(this.path, aside);
      this.notice = `${basename(this.path)} was damaged, so Sextant started a new one. The old file is at ${aside}.`;
    } catch {
      this.#leaveAlone('is damaged');
    }
  }
}
