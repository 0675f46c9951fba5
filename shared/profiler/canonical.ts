// Two commands that differ only in the order of their conditions, or in the length of a list of values, are one shape.
import { arrayOf, documentOf, stringOf, type BsonDocument, type BsonField, type BsonValue } from '../bson/value';

const FILTER = /^(filter|query|q|\$match)$/;
const BRANCHES = /^\$(and|or|nor)$/;
const VALUE = stringOf('?');

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

function isLiteral(value: BsonValue): boolean {
  return value.type !== 'object' && value.type !== 'array' && !(value.type === 'string' && value.value.startsWith('$'));
}

/** Returns the field names in a value as one text, by which the branches of an `$or` are sorted. */
function namesIn(value: BsonValue): string {
  if (value.type === 'array') return [...new Set(value.items.map(namesIn))].join();
  return value.type === 'object' ? `{${value.fields.map(([name, inner]) => name + namesIn(inner)).join()}}` : '';
}

function canonicalValue(value: BsonValue, name: string, inFilter: boolean): BsonValue {
  if (value.type === 'object') return canonicalDocument(value, inFilter);
  if (value.type !== 'array') return value;
  if (name === '$in' && value.items.length > 0 && value.items.every(isLiteral)) return arrayOf([VALUE]);
  const items = value.items.map((item) => (isLiteral(item) ? VALUE : canonicalValue(item, name, inFilter)));
  if (!inFilter || !BRANCHES.test(name)) return arrayOf(items);
  const named = items.map((item) => ({ item, names: namesIn(item) }));
  return arrayOf(named.sort((a, b) => compare(a.names, b.names)).map(({ item }) => item));
}

function canonicalDocument({ fields }: BsonDocument, inFilter: boolean): BsonDocument {
  const canonical = fields.map(([name, value]): BsonField => [
    name,
    canonicalValue(value, name, inFilter || FILTER.test(name)),
  ]);
  return documentOf(inFilter ? canonical.sort(([a], [b]) => compare(a, b)) : canonical);
}

/** The result stands for the command's shape, and cannot be run. The order of a sort and of stages is kept. */
export function canonicalCommand(command: BsonDocument): BsonDocument {
  // The documents of an insert are no part of its shape, and may be large.
  return canonicalDocument(documentOf(command.fields.filter(([name]) => name !== 'documents')), false);
}
