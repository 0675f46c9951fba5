import { concatBytes } from '../bson/bytes';
import { int32At } from '../bson/layout';
import { checkLayout } from '../bson/validate';
import { messageOf } from '../errors';
import { limits } from '../limits';
import type { FileRecord, RecordReader } from './options';

/** Reads documents back to back, as mongodump writes them. */
export class BsonRecords implements RecordReader<Uint8Array> {
  #pending: Uint8Array[] = [];
  #missing: number = 0;
  #count: number = 0;
  #lost: RangeError | undefined;

  push(piece: Uint8Array, last: boolean): FileRecord[] {
    if (this.#lost) throw this.#lost;
    this.#pending.push(piece);
    this.#missing -= piece.length;
    if (this.#missing > 0 && !last) return [];
    const bytes = concatBytes(this.#pending);
    const records: FileRecord[] = [];
    let at = 0;
    while (bytes.length - at >= 4) {
      const length = int32At(bytes, at);
      if (length < 5 || length > limits.documentBytes) {
        // The documents before it are good, so they are returned first.
        this.#lost = new RangeError(
          `Document ${this.#count + 1} has an impossible length: the file is damaged, or is not BSON.`,
        );
        if (records.length > 0 && !last) return records;
        throw this.#lost;
      }
      this.#missing = at + length - bytes.length;
      if (this.#missing > 0) break;
      records.push(this.#record(bytes.subarray(at, at + length)));
      at += length;
    }
    const rest = bytes.subarray(at);
    this.#pending = [rest];
    if (last && rest.length > 0)
      records.push({ line: ++this.#count, source: rest, problem: 'The file ends in the middle of this document.' });
    return records;
  }

  #record(source: Uint8Array): FileRecord {
    const line = ++this.#count;
    try {
      checkLayout(source);
      return { line, source, document: source };
    } catch (error) {
      return { line, source, problem: messageOf(error) };
    }
  }
}
