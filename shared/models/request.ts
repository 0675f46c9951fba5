import type { BsonDocument } from '../bson/value';
import { countOf, type FieldSummary } from '../schema/shape';

export interface ModelRequest {
  collection: string;
  /** The name of the document's type. It is made into an identifier. */
  name: string;
  root: FieldSummary;
  /** The collection's indexes, as the server lists them. */
  indexes: readonly BsonDocument[];
}

const MOST_NAMED_FIELDS = 30;

/** Returns true if the field names are data, such as ids or dates: there are many, and each is in few documents. */
export function isDictionary(shape: FieldSummary): boolean {
  const { fields, opaque } = shape;
  const filled = fields.reduce((sum, [, field]) => sum + field.count, 0);
  return (
    fields.length === 0 ||
    opaque === true ||
    (fields.length > MOST_NAMED_FIELDS && filled < (fields.length * countOf(shape, 'object')) / 10)
  );
}
