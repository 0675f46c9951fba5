// This file builds filters that find given documents again. A filter may find a few more, which the caller tells apart.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { arrayOf, documentOf, single, type BsonDocument, type BsonField, type BsonValue } from '../bson/value';
import { needsExplicitEquals } from '../query/clauses';
import { idOf, pathsBesideId, type CollectionIdentity } from './identity';

/** Finds every document that has one of these ids, on whichever shard it is. */
export function byIds(documents: readonly BsonNode[]): BsonDocument {
  return single('_id', single('$in', arrayOf(documents.map((document) => valueOf(idOf(document))))));
}

/** The shard key sends the read to only the shards that can have the documents. */
export function byIdentity(documents: readonly BsonNode[], identity: CollectionIdentity): BsonDocument {
  const routes = pathsBesideId(identity).flatMap((path): BsonField[] => {
    const values = documents.map((document): BsonValue => {
      const node = document.at(path.split('.'));
      return node ? valueOf(node) : { type: 'null' };
    });
    const listable = values.every((value) => !needsExplicitEquals(value) && value.type !== 'undefined');
    return listable ? [[path, single('$in', arrayOf(values))]] : [];
  });
  return documentOf([...byIds(documents).fields, ...routes]);
}
