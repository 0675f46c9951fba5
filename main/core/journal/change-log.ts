// A change log keeps the documents of one write, with one batch in each frame.
import { BSON, type ServerSessionId } from 'mongodb';
import { concatBytes } from '../../../shared/bson/bytes';
import { BsonNode } from '../../../shared/bson/node';
import { packChanges, unpackChanges, type Change } from '../../../shared/editing/change';
import type { Frames } from './frames';

export interface BatchHeader {
  /** This session was writing the batch, and may still lock its documents after a crash. */
  session?: ServerSessionId;
  /** The batch was written whole or not at all. */
  atomic?: boolean;
  /** The `after` documents are not known yet, so each holds only the id of its `before`. */
  blind?: boolean;
  /** In the list of skipped documents, these say why each one was skipped. */
  reasons?: string[];
}

export interface ChangeBatch extends BatchHeader {
  changes: Change[];
}

export class ChangeLog {
  constructor(readonly frames: Frames) {}

  put(number: number, { changes, ...header }: ChangeBatch): Promise<number> {
    return this.frames.put(
      number,
      concatBytes([BSON.serialize(header, { ignoreUndefined: true }), packChanges(changes)]),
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
