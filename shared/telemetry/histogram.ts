export interface Percentiles {
  count: number;
  p50: number;
  p95: number;
  p99: number;
  max: number;
}

const LEAST_MS = 0.05;
const GROWTH = 1.15;
const BINS = 128;
const PER_LOG = 1 / Math.log(GROWTH);

/**
 * Counts durations in bins that are each 15% wider than the last, so that a percentile is within 7% in fixed memory.
 */
export class Histogram {
  count: number = 0;
  sum: number = 0;
  #min: number = Infinity;
  #max: number = 0;
  #bins: Uint32Array | undefined;

  add(ms: number): void {
    const bin = ms <= LEAST_MS ? 0 : Math.min(BINS - 1, Math.ceil(Math.log(ms / LEAST_MS) * PER_LOG));
    this.#bins ??= new Uint32Array(BINS);
    const bins = this.#bins;
    bins[bin] = (bins[bin] ?? 0) + 1;
    this.count++;
    this.sum += ms;
    if (ms > this.#max) this.#max = ms;
    if (ms < this.#min) this.#min = ms;
  }

  absorb(other: Histogram): void {
    if (!other.#bins) return;
    this.#bins ??= new Uint32Array(BINS);
    const bins = this.#bins;
    for (let bin = 0; bin < BINS; bin++) bins[bin] = (bins[bin] ?? 0) + (other.#bins[bin] ?? 0);
    this.count += other.count;
    this.sum += other.sum;
    this.#max = Math.max(this.#max, other.#max);
    this.#min = Math.min(this.#min, other.#min);
  }

  percentile(share: number): number {
    let left = Math.ceil(this.count * share);
    if (left >= this.count) return this.#max;
    const bin =
      this.#bins?.findIndex((count) => {
        left -= count;
        return left <= 0;
      }) ?? 0;
    return Math.max(this.#min, Math.min(this.#max, LEAST_MS * GROWTH ** (bin - 0.5)));
  }

  summary(): Percentiles {
    return {
      count: this.count,
      p50: this.percentile(0.5),
      p95: this.percentile(0.95),
      p99: this.percentile(0.99),
      max: this.#max,
    };
  }
}
