import { SextantError } from '../../shared/errors';
import { LOOPBACK } from '../core/child-processes/ports';
import type { TetheredProcess } from '../core/child-processes/tethered';
import { pidInLockFile, startMongod } from './mongod';

/** One of the playground's processes. */
export class MemberProcess {
  readonly address: string;
  #process: TetheredProcess | undefined;
  #starting: Promise<unknown> | undefined;
  #thaw: NodeJS.Timeout | undefined;

  constructor(
    private readonly executable: string,
    private readonly dir: string,
    private readonly port: number,
    private readonly args: readonly string[],
  ) {
    this.address = `${LOOPBACK}:${port}`;
  }

  get state(): 'running' | 'killed' | 'frozen' {
    return !this.#process?.running ? 'killed' : this.#thaw ? 'frozen' : 'running';
  }

  /** Starts the member, or lets it go on if it is frozen. */
  async revive(): Promise<void> {
    if (this.state === 'frozen') await this.#signal('SIGCONT');
    if (this.state !== 'killed') return;
    this.#starting ??= startMongod(this.executable, this.dir, this.port, this.args)
      .then((started) => (this.#process = started))
      .finally(() => (this.#starting = undefined));
    await this.#starting;
  }

  async kill(): Promise<void> {
    await this.#signal('SIGKILL');
    await this.#process?.exited;
  }

  /** The member thaws by itself after `ms`, so that a forgotten one does not stay frozen. */
  async freeze(ms: number, onThaw: () => void): Promise<void> {
    if (process.platform === 'win32') throw new SextantError('Unsupported', 'Windows cannot freeze a process.');
    await this.#signal('SIGSTOP');
    this.#thaw = setTimeout(() => void this.#signal('SIGCONT').then(onThaw, onThaw), ms).unref();
  }

  async stop(): Promise<void> {
    clearTimeout(this.#thaw);
    await this.#starting?.catch(() => undefined);
    await this.#process?.stop();
  }

  async #signal(signal: NodeJS.Signals): Promise<void> {
    const id = await pidInLockFile(this.dir);
    clearTimeout(this.#thaw);
    this.#thaw = undefined;
    // Once the process has ended, the id in its lock file may belong to another program.
    if (id > 0 && this.#process?.running) process.kill(id, signal);
  }
}
