import {
  arrayOf,
  documentOf,
  single,
  stringOf,
  type BsonDocument,
  type BsonField,
  type BsonType,
  type BsonValue,
} from '../bson/value';
import { countOf, isOptional, type FieldSummary } from '../schema/shape';
import { printValue } from '../syntax/print';
import { isDictionary, type ModelRequest } from './request';

type Typing = (types: readonly BsonType[]) => BsonField[];

const PRINT = { syntax: 'json', width: 100 } as const;

/** Every other type is a string in plain JSON. */
const jsonTypes: Readonly<Partial<Record<BsonType, string>>> = {
  object: 'object',
  array: 'array',
  int: 'integer',
  long: 'integer',
  double: 'number',
  bool: 'boolean',
  null: 'null',
};

function oneOrList(names: readonly string[]): BsonValue {
  const distinct = [...new Set(names)].map(stringOf);
  return distinct.length === 1 && distinct[0] ? distinct[0] : arrayOf(distinct);
}

const standardTyping: Typing = (types) => {
  const strings = types.filter((type) => !jsonTypes[type]).join();
  return [
    ['type', oneOrList(types.map((type) => jsonTypes[type] ?? 'string'))],
    ...(strings === 'date' ? single('format', stringOf('date-time')).fields : []),
    ...(strings === 'objectId' ? single('pattern', stringOf('^[0-9a-f]{24}$')).fields : []),
  ];
};

/** Drivers choose between int32 and int64 by a number's size, so a validator must take both. */
const bsonTyping: Typing = (types) => [
  ['bsonType', oneOrList(types.flatMap((type) => (type === 'int' || type === 'long' ? ['int', 'long'] : type)))],
];

function schemaOf(shape: FieldSummary, typing: Typing, top: boolean = false): BsonDocument {
  const fields = typing(top ? ['object'] : shape.types.map(([type]) => type));
  if (countOf(shape, 'object') > 0 && (top || !isDictionary(shape))) {
    const required = shape.fields.filter(([, field]) => !isOptional(field, shape)).map(([name]) => stringOf(name));
    if (required.length > 0) fields.push(['required', arrayOf(required)]);
    fields.push(['properties', documentOf(shape.fields.map(([name, field]) => [name, schemaOf(field, typing)]))]);
  }
  if (shape.items) fields.push(['items', schemaOf(shape.items, typing)]);
  return documentOf(fields);
}

/** The schema describes the documents as the plain JSON export writes them. */
export function jsonSchemaModel({ name, root }: ModelRequest): string {
  const heading: BsonField[] = [
    ['$schema', stringOf('https://json-schema.org/draft/2020-12/schema')],
    ['title', stringOf(name)],
  ];
  return `${printValue(documentOf([...heading, ...schemaOf(root, standardTyping, true).fields]), PRINT)}\n`;
}

export function validatorOf(root: FieldSummary): BsonDocument {
  return single('$jsonSchema', schemaOf(root, bsonTyping, true));
}

export function validatorModel({ root }: ModelRequest): string {
  return `${printValue(validatorOf(root), PRINT)}\n`;
}
