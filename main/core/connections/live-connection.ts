import { setTimeout as delay } from 'node:timers/promises';
import type { UriParts } from '../../../shared/connections/uri';
import type { ConnectionStatus } from '../../../shared/contract/connections';
import { SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import type { Policy } from '../../../shared/policy/policy';
import { diagnose, findLastingFailure } from '../client/diagnosis';
import type { Driver } from '../client/driver';
import { closeDriver, openDriver } from '../client/open-driver';
import { serversReached, ServerWatch } from '../client/server-watch';
import { describeError } from '../errors/describe-error';
import type { TelemetrySink } from '../telemetry/monitor';
import { ClientTelemetry } from '../telemetry/source';
import { MemberClients } from './member-clients';

/** Finds the address to connect to, saying what it is doing if that takes a while. */
export type ResolveUri = (report: (detail: string) => void) => Promise<UriParts> | UriParts;

function notConnected(): never {
  throw new SextantError('NotConnected', 'The connection is not open.', { transient: true });
}

/** The live side of one connection holds its single client, its status and its telemetry. */
export class LiveConnection {
  readonly telemetry: ClientTelemetry = new ClientTelemetry();
  #status: ConnectionStatus = { state: 'closed' };
  #driver: Driver | undefined;
  #members: MemberClients | undefined;
  #tried: UriParts | undefined;
  #lifetime: AbortController = new AbortController();

  /**
   * `beforeRelease` ends the work that needs the client, while there still is one. `beforeUse` learns which servers
   * were reached, before anything can be sent to them.
   */
  constructor(
    private readonly onStatus: () => void,
    private readonly policy: () => Policy,
    private readonly beforeRelease: () => Promise<unknown>,
    private readonly beforeUse: (parts: UriParts, reached: string[]) => Promise<void>,
  ) {}

  get status(): ConnectionStatus {
    return this.#status;
  }

  get driver(): Driver {
    return this.#driver ?? notConnected();
  }

  get members(): MemberClients {
    return this.#members ?? notConnected();
  }

  /** Returns the URI that the last attempt connected to, with its secrets. */
  get tried(): UriParts {
    return this.#tried ?? notConnected();
  }

  /** Resolves after the first attempt, whose outcome is the status. Network failures are retried until `close`. */
  async open(resolveUri: ResolveUri): Promise<void> {
    void this.#release();
    this.#lifetime = new AbortController();
    this.#setStatus({ state: 'connecting' });
    await this.#attempt(resolveUri, this.#lifetime.signal);
  }

  async close(): Promise<void> {
    const released = this.#release();
    const { recorder } = this.telemetry;
    this.telemetry.recorder = undefined;
    this.telemetry.reset();
    this.#setStatus({ state: 'closed' });
    await Promise.all([released, recorder?.close()]);
  }

  async #release(): Promise<void> {
    const driver = this.#driver;
    const members = this.#members;
    this.#driver = undefined;
    this.#members = undefined;
    this.#tried = undefined;
    this.#lifetime.abort();
    if (!driver) return;
    await Promise.race([this.beforeRelease(), delay(limits.connectMs / 2, undefined, { ref: false })]);
    await members?.close();
    await closeDriver(driver);
  }

  async #attempt(resolveUri: ResolveUri, lifetime: AbortSignal): Promise<void> {
    let failed = false;
    const isCurrent = (): boolean => !failed && !lifetime.aborted;
    try {
      const parts = await resolveUri((detail) => isCurrent() && this.#setStatus({ state: 'connecting', detail }));
      if (!isCurrent()) return;
      this.#tried = parts;
      this.telemetry.reset();
      const { telemetry } = this;
      const sink: TelemetrySink = {
        push: (event) => isCurrent() && telemetry.push(event),
        get values() {
          return telemetry.values;
        },
      };
      const driver = await openDriver(parts, lifetime, sink, this.policy);
      try {
        if (isCurrent()) await this.beforeUse(parts, serversReached(driver.client, parts));
      } catch (error) {
        void closeDriver(driver);
        throw error;
      }
      if (!isCurrent()) return await closeDriver(driver);
      this.#driver = driver;
      this.#members = new MemberClients(driver, () => telemetry.trace.topologies.at(Infinity));
      this.#setStatus({ state: 'connected' });
      ServerWatch.of(driver.client).changed.listen(() => this.#updateStatus(driver));
    } catch (cause) {
      if (!isCurrent()) return;
      failed = true;
      const error = describeError(cause);
      this.#setStatus({ state: 'failed', error });
      if (!error.transient) return;
      delay(limits.reconnectMs, undefined, { signal: lifetime }).then(
        () => this.#attempt(resolveUri, lifetime),
        () => undefined,
      );
    }
  }

  /** Keeps the status true to what the open client finds. */
  #updateStatus(driver: Driver): void {
    if (driver !== this.#driver) return;
    const lasting = findLastingFailure(driver);
    if (lasting) {
      const tried = this.#tried;
      void this.#release();
      this.#tried = tried;
      this.#setStatus({ state: 'failed', error: lasting });
    } else if (ServerWatch.of(driver.client).hasUsableServer) {
      if (this.#status.state !== 'connected') this.#setStatus({ state: 'connected' });
    } else {
      const error = diagnose(driver);
      const isNews = this.#status.state !== 'reconnecting' || this.#status.error.message !== error.message;
      if (isNews) this.#setStatus({ state: 'reconnecting', error });
    }
  }

  #setStatus(status: ConnectionStatus): void {
    this.#status = status;
    this.onStatus();
  }
}
