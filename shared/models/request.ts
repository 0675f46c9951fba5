import type { BsonDocument } from '../bson/value';
import { countOf, type Shape } from '../schema/shape';

export interface ModelRequest {
  collection: string;
  /** The name of the document's type. It is made into an identifier. */
  name: string;
  root: Shape;
  /** As the server lists them. */
  indexes: readonly BsonDocument[];
}

const MOST_NAMED_FIELDS = 30;

/** A document whose names are data, such as ids or dates: many of them, and each in few of the documents. */
export function isDictionary(shape: Shape): boolean {
  const { fields, opaque } = shape;
  const filled = fields.reduce((sum, [, field]) => sum + field.count, 0);
  return (
    fields.length === 0 ||
    opaque === true ||
    (fields.length > MOST_NAMED_FIELDS && filled < (fields.length * countOf(shape, 'object')) / 10)
  );
}
