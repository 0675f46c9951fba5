import { documentOf, intOf, single, stringOf, type BsonDocument, type BsonValue } from '../bson/value';
import { parseDocument } from '../syntax/parse';
import { fieldByName, isAddressable } from './clauses';

function step(name: string, first: boolean): BsonValue {
  if (isAddressable([name])) return stringOf(first ? `$${name}` : `$value.${name}`);
  return fieldByName(name, stringOf(first ? '$$ROOT' : '$value'));
}

/**
 * Returns stages that yield `{ _id: { type, value }, count }`, commonest first. Arrays count by element. The type is
 * part of the key because the server would group 1 with 1.0, and null with missing.
 */
export function distinctStages(path: readonly string[]): BsonDocument[] {
  return [
    ...path.flatMap((name, index) => [
      single(
        '$project',
        documentOf([
          ['_id', intOf(0)],
          ['value', step(name, index === 0)],
        ]),
      ),
      parseDocument('{ $unwind: { path: "$value", preserveNullAndEmptyArrays: true } }'),
    ]),
    parseDocument('{ $group: { _id: { type: { $type: "$value" }, value: "$value" }, count: { $sum: 1 } } }'),
    parseDocument('{ $sort: { count: -1, _id: 1 } }'),
  ];
}
