import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { toNode, withChild } from '../bson/splice';
import { arrayOf, intOf, numberOf, single, type BsonDocument, type BsonValue } from '../bson/value';

const POSITION = '__sextantPosition';

/** Asks the server about values that are given to it. No collection is read. */
export class Oracle {
  constructor(private readonly aggregate: (stages: BsonDocument[]) => Promise<BsonNode[]>) {}

  pipe(documents: readonly BsonNode[], stages: readonly BsonDocument[]): Promise<BsonNode[]> {
    return this.aggregate([single('$documents', single('$literal', arrayOf(documents.map(valueOf)))), ...stages]);
  }

  async evaluate(expression: BsonValue): Promise<BsonNode | undefined> {
    const [result] = await this.aggregate([single('$documents', arrayOf([single('v', expression)]))]);
    return result?.field('v');
  }

  /** The positions of the documents that the filter matches. */
  async matching(documents: readonly BsonNode[], filter: BsonDocument): Promise<number[]> {
    const numbered = documents.map((document, index) => withChild(document, POSITION, toNode(intOf(index))));
    const found = await this.pipe(numbered, [single('$match', filter), single('$project', single(POSITION, intOf(1)))]);
    return found.map((document) => numberOf(valueOf(document.field(POSITION) ?? document)) ?? -1);
  }
}
