// The documents of one write, a batch to a frame.
import { BSON, type ServerSessionId } from 'mongodb';
import { concatBytes } from '../../../shared/bson/bytes';
import { BsonNode } from '../../../shared/bson/node';
import { packChanges, unpackChanges, type Change } from '../../../shared/editing/change';
import type { Frames } from './frames';

export interface BatchHeader {
  /** The session that was writing it, which may still hold its documents after a crash. */
  session?: ServerSessionId;
  /** It was written whole or not at all. */
  atomic?: boolean;
  /** Its `after` documents are not known yet: each is a copy of `before`'s id. */
  blind?: boolean;
  /** In the list of skipped documents, why each was. */
  reasons?: string[];
}

export interface ChangeBatch extends BatchHeader {
  changes: Change[];
}

export class ChangeLog {
  constructor(readonly frames: Frames) {}

  put(number: number, { changes, ...notes }: ChangeBatch): Promise<number> {
    return this.frames.put(
      number,
      concatBytes([BSON.serialize(notes, { ignoreUndefined: true }), packChanges(changes)]),
    );
  }

  async get(number: number): Promise<ChangeBatch> {
    const bytes = await this.frames.get(number);
    const { raw, end } = BsonNode.document(bytes);
    return { ...(BSON.deserialize(raw) as BatchHeader), changes: unpackChanges(bytes.subarray(end)) };
  }

  async *batches(order: 'forward' | 'backward' = 'forward'): AsyncGenerator<ChangeBatch> {
    const count = await this.frames.count();
    for (let step = 0; step < count; step++) yield await this.get(order === 'forward' ? step : count - 1 - step);
  }
}
