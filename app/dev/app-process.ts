import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { SerialQueue } from '../../main/core/async/serial-queue';
import { QUIT_MESSAGE } from '../cli/quit-message';
import { printNote } from '../cli/terminal';
import { RELOAD_MESSAGE } from './reload-message';

// A main process that failed while loading never hears the request to quit.
const QUIT_MS = 12_000;

/** The app under `npm run dev`. Its starts and stops take turns, because a profile has one app at a time. */
export class AppProcess {
  #child: ChildProcess | undefined;
  readonly #queue: SerialQueue = new SerialQueue();

  /** `onQuit` is called when the developer quits the app, but not when it crashes or is restarted. */
  constructor(
    private readonly electron: string,
    private readonly args: readonly string[],
    private readonly onQuit: () => void,
  ) {}

  get running(): boolean {
    return this.#child !== undefined;
  }

  reloadPage(): void {
    this.#child?.send(RELOAD_MESSAGE, () => undefined);
  }

  restart(): Promise<void> {
    return this.#queue.run(async () => {
      await this.#stop();
      this.#start();
    });
  }

  stop(): Promise<void> {
    return this.#queue.run(() => this.#stop());
  }

  #start(): void {
    const child = spawn(this.electron, this.args, {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.#child = child;
    child.once('exit', (code, signal) => {
      if (this.#child !== child) return;
      this.#child = undefined;
      if (code === 0) this.onQuit();
      else printNote(`The app ended with ${signal ?? `code ${code}`}. It starts again after the next change.`);
    });
  }

  async #stop(): Promise<void> {
    const child = this.#child;
    if (!child) return;
    this.#child = undefined;
    const timer = setTimeout(() => child.kill('SIGKILL'), QUIT_MS);
    child.send(QUIT_MESSAGE, () => undefined);
    await once(child, 'exit');
    clearTimeout(timer);
  }
}
