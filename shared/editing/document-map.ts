import type { BsonNode } from '../bson/node';
import { sameNode } from '../bson/splice';
import { documentIn, type Change } from './change';
import { documentKey, type CollectionIdentity } from './identity';

/** Holds documents of one collection. Any version of a document finds it, if it has the same `_id` and shard key. */
export class DocumentMap {
  readonly #byKey: Map<string, BsonNode> = new Map();

  constructor(
    readonly identity: CollectionIdentity,
    documents: Iterable<BsonNode>,
  ) {
    for (const document of documents) this.#byKey.set(documentKey(document, identity), document);
  }

  get all(): BsonNode[] {
    return [...this.#byKey.values()];
  }

  get(document: BsonNode): BsonNode | undefined {
    return this.#byKey.get(documentKey(document, this.identity));
  }

  /**
   * Returns the document that has the identity of one side of the change. The sides differ in identity when the shard
   * key changes.
   */
  at(change: Change, side: keyof Change): BsonNode | undefined {
    return this.get(change[side] ?? documentIn(change));
  }

  /** Says whether the document is exactly as that side of the change has it, or is absent as it is there. */
  shows(change: Change, side: keyof Change): boolean {
    return sameNode(this.at(change, side), change[side]);
  }
}
