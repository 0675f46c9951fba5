import { encodeDocument } from '../bson/encode';
import type { BsonDocument } from '../bson/value';
import type { WireQuery } from '../contract/documents';
import type { Query } from '../query/compile';

export function encodeOptional(document: BsonDocument | undefined): Uint8Array | undefined {
  return document?.fields.length ? encodeDocument(document) : undefined;
}

export function encodeHint(hint: Query['hint']): WireQuery['hint'] {
  return typeof hint === 'string' ? hint : encodeOptional(hint);
}

/** Encodes a query's documents as BSON, the form in which they cross IPC. */
export function encodeQuery(query: Query): WireQuery {
  return {
    ...query,
    filter: encodeDocument(query.filter),
    projection: encodeOptional(query.projection),
    sort: encodeOptional(query.sort),
    collation: encodeOptional(query.collation),
    hint: encodeHint(query.hint),
  };
}
