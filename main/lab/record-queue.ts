import type { TelemetryEvent, TelemetryRecord } from '../../shared/telemetry/records';
import { now, type TelemetrySink } from '../core/telemetry/monitor';

/** The main thread applies this many records in a few milliseconds. */
const BATCH_RECORDS = 2_000;
/** The highest rate that the lab offers makes about this many records in two seconds. */
const MOST_RECORDS = 50_000;

export interface RecordBatch {
  records: TelemetryRecord[];
  /** Every record up to this time has now been given. */
  until: number;
  /** More records are waiting. */
  more: boolean;
  /** Some of the records may have been made while values were kept. */
  mayHoldValues: boolean;
}

/** Holds the records of the lab's client in the load's thread, until the main thread takes them. */
export class RecordQueue implements TelemetrySink {
  values: boolean = false;
  readonly #records: TelemetryRecord[] = [];
  #mayHoldValues: boolean = false;

  /** The load pauses while this is true, so that no record is lost and memory stays bounded. */
  get isFull(): boolean {
    return this.#records.length >= MOST_RECORDS;
  }

  readonly push = (event: TelemetryEvent): void => {
    const record = event as TelemetryRecord;
    record.at = now();
    this.#records.push(record);
    this.#mayHoldValues ||= this.values;
  };

  take(): RecordBatch {
    const records = this.#records.splice(0, BATCH_RECORDS);
    const more = this.#records.length > 0;
    const batch = { records, until: this.#records[0]?.at ?? now(), more, mayHoldValues: this.#mayHoldValues };
    this.#mayHoldValues &&= more;
    return batch;
  }
}
