import type { Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { cappedNotes, sampleDocuments } from './destination';

/**
 * Holds what a preview has read from the collection, so that a change of an option reads only the file again. A read
 * that fails or is cancelled is not kept. The import itself never uses this, and takes a sample of its own.
 */
export class CollectionPreview {
  #sample: Uint8Array | undefined;
  #notes: string[] | undefined;

  constructor(private readonly target: Target) {}

  async sample(driver: Driver, signal: AbortSignal): Promise<Uint8Array> {
    this.#sample ??= await sampleDocuments(driver, this.target, signal);
    return this.#sample;
  }

  async notes(driver: Driver, signal: AbortSignal): Promise<string[]> {
    this.#notes ??= await cappedNotes(driver, this.target, signal);
    return this.#notes;
  }

  close(): void {
    this.#sample = undefined;
  }
}
