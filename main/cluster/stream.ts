import type { TelemetryBatch } from '../../shared/contract/cluster';
import { limits } from '../../shared/limits';
import { emptyCluster, foldRecords, type ClusterState } from '../../shared/telemetry/fold';
import type { TelemetryEvent, TelemetryRecord } from '../../shared/telemetry/records';
import { Signal, type Unsubscribe } from '../signal';

/** One client's records: a bounded history, sent on in batches. */
export class TelemetryStream {
  readonly #batches: Signal<TelemetryBatch> = new Signal();
  /** What the records that left the history added up to, so that totals stay exact. */
  #base: ClusterState = emptyCluster;
  #history: TelemetryRecord[] = [];
  #pending: TelemetryRecord[] = [];
  #timer: NodeJS.Timeout | undefined;

  push(event: TelemetryEvent): void {
    this.#pending.push({ ...event, at: performance.timeOrigin + performance.now() });
    this.#timer ??= setTimeout(() => this.#flush(), limits.telemetryBatchMs).unref();
  }

  /** Starts again for a new client. */
  reset(): void {
    this.#base = emptyCluster;
    this.#history = [];
    this.#pending = [];
    this.#batches.emit({ base: emptyCluster, records: [] });
  }

  watch(emit: (batch: TelemetryBatch) => void): Unsubscribe {
    this.#flush();
    emit({ base: this.#base, records: [...this.#history] });
    return this.#batches.listen(emit);
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const records = this.#pending.splice(0);
    if (records.length === 0) return;
    this.#history = this.#history.concat(records);
    const excess = this.#history.length - limits.telemetryRecords;
    if (excess > 0) this.#base = foldRecords(this.#base, this.#history.splice(0, excess));
    this.#batches.emit({ records });
  }
}
