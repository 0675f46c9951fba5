/** A seeded source of choices, so that every playground holds the same data. */
export class SeededRandom {
  constructor(private state: number) {}

  /** Returns a number from 0 up to, but not including, 1. */
  next(): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return this.state / 2 ** 32;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.next() * (most - least + 1));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** A `skew` above 1 favours the first choices. */
  pick<T>(choices: readonly T[], skew: number = 1): T {
    return choices[Math.floor(this.next() ** skew * choices.length)] as T;
  }
}
