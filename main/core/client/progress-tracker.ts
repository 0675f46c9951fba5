import { AsyncLocalStorage } from 'node:async_hooks';
import type { MongoClient } from 'mongodb';
import type { TelemetryEvent } from '../../../shared/telemetry/records';
import { plainError } from '../../../shared/telemetry/redact';

/** The stage that the driver has reached with one operation. */
export interface OperationProgress {
  phase: 'selection' | 'checkout' | 'execution';
  address?: string;
  /** The time at which the operation began to wait for a connection. */
  since?: number;
  /** The number of commands that the operation has sent. */
  commands?: number;
}

/**
 * Driver events carry no operation id. The two that matter here are emitted in the async context of
 * the operation that caused them, which is how they are told apart.
 */
export class ProgressTracker {
  readonly #current: AsyncLocalStorage<OperationProgress> = new AsyncLocalStorage();
  readonly #waiting: Set<OperationProgress> = new Set();

  constructor(
    client: MongoClient,
    private readonly push: (event: TelemetryEvent) => void,
  ) {
    client.on('connectionCheckOutStarted', ({ address }) => this.#enter('checkout', address));
    client.on('commandStarted', ({ address }) => this.#enter('execution', address));
    client.on('connectionCheckOutFailed', ({ address }) => {
      // A pool fails its queue from the front.
      const oldest = [...this.#waiting].find((progress) => progress.address === address);
      if (!oldest) return;
      this.#waiting.delete(oldest);
      oldest.phase = 'selection';
    });
  }

  track<T>(progress: OperationProgress, work: () => Promise<T>): Promise<T> {
    return this.#current.run(progress, work).finally(() => this.#waiting.delete(progress));
  }

  /** An aborted checkout emits no closing event, so the driver's counts alone would drift upward. */
  abandon(progress: OperationProgress, timedOut: boolean): void {
    const { address = '', since = 0 } = progress;
    if (this.#waiting.delete(progress))
      this.push({ kind: 'checkoutAbandoned', address, timedOut, durationMs: performance.now() - since });
  }

  /** The driver has no event for a failed server selection, so Sextant makes one. */
  selectionFailed(error: string, selector?: string): void {
    this.push({ kind: 'selectionFailed', error: plainError(error), selector });
  }

  close(): void {
    this.#current.disable();
  }

  #enter(phase: OperationProgress['phase'], address: string): void {
    const progress = this.#current.getStore();
    if (!progress) return;
    Object.assign(progress, { phase, address, since: performance.now() });
    if (phase === 'execution') progress.commands = (progress.commands ?? 0) + 1;
    if (phase === 'checkout') this.#waiting.add(progress);
    else this.#waiting.delete(progress);
  }
}
