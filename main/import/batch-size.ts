import { limits } from '../../shared/limits';

const FIRST_DOCUMENTS = 64;
const GROWTH = 4;
/** A stop waits for the batch in flight, so a batch should take no longer than this. */
const LONGEST_MS = 1000;
/** The driver copies a batch several times in one task of the main thread. Up to this size that is hardly felt. */
const SMALLEST_BYTES = 768 * 1024;
/** Only one batch is in flight, so a distant server needs larger ones. This is about what a server stores in a millisecond. */
const BYTES_A_MS = 64 * 1024;

/** Decides how much the next batch of an import may hold, from how long the earlier ones took. */
export class BatchSize {
  documents: number = FIRST_DOCUMENTS;
  bytes: number = SMALLEST_BYTES;
  /** The quickest answer so far is the best estimate of a round trip. */
  #quickestMs: number = Infinity;

  noteAnswer(documents: number, elapsedMs: number): void {
    const inTime = (documents * LONGEST_MS) / (elapsedMs + 1);
    this.documents = Math.max(1, Math.min(limits.transferDocuments, this.documents * GROWTH, inTime));
    this.#quickestMs = Math.min(this.#quickestMs, elapsedMs);
    this.bytes = Math.max(SMALLEST_BYTES, Math.min(limits.transferBytes, this.#quickestMs * BYTES_A_MS));
  }
}
