/** This file is the ordered, typed model of BSON. Type names are the server's `$type` aliases. */
export type BsonValue = BsonScalar | BsonDocument | BsonArray;

export type BsonScalar =
  /** `bits` is set only for a NaN other than the usual one, whose payload a number cannot carry. */
  | { type: 'double'; value: number; bits?: bigint }
  | { type: 'string'; value: string }
  | { type: 'binData'; subtype: number; bytes: Uint8Array }
  | { type: 'undefined' }
  | { type: 'objectId'; hex: string }
  | { type: 'bool'; value: boolean }
  | { type: 'date'; ms: bigint }
  | { type: 'null' }
  | { type: 'regex'; pattern: string; flags: string }
  | { type: 'dbPointer'; namespace: string; hex: string }
  | { type: 'javascript'; code: string }
  | { type: 'symbol'; value: string }
  | { type: 'javascriptWithScope'; code: string; scope: BsonDocument }
  | { type: 'int'; value: number }
  | { type: 'timestamp'; t: number; i: number }
  | { type: 'long'; value: bigint }
  | { type: 'decimal'; bytes: Uint8Array }
  | { type: 'minKey' }
  | { type: 'maxKey' };

export type BsonField = readonly [name: string, value: BsonValue];

export interface BsonDocument {
  type: 'object';
  fields: readonly BsonField[];
}

export interface BsonArray {
  type: 'array';
  items: readonly BsonValue[];
}

export type BsonType = BsonValue['type'];
export type BsonOf<T extends BsonType> = Extract<BsonValue, { type: T }>;

export const typeCodes: Readonly<Record<BsonType, number>> = {
  double: 1,
  string: 2,
  object: 3,
  array: 4,
  binData: 5,
  undefined: 6,
  objectId: 7,
  bool: 8,
  date: 9,
  null: 10,
  regex: 11,
  dbPointer: 12,
  javascript: 13,
  symbol: 14,
  javascriptWithScope: 15,
  int: 16,
  timestamp: 17,
  long: 18,
  decimal: 19,
  maxKey: 127,
  minKey: 255,
};

export const typeLabels: Readonly<Record<BsonType, string>> = {
  double: 'Double',
  string: 'String',
  object: 'Object',
  array: 'Array',
  binData: 'Binary',
  undefined: 'Undefined',
  objectId: 'ObjectId',
  bool: 'Boolean',
  date: 'Date',
  null: 'Null',
  regex: 'Regex',
  dbPointer: 'DBPointer',
  javascript: 'Code',
  symbol: 'Symbol',
  javascriptWithScope: 'Code with scope',
  int: 'Int32',
  timestamp: 'Timestamp',
  long: 'Int64',
  decimal: 'Decimal128',
  maxKey: 'MaxKey',
  minKey: 'MinKey',
};

export function documentOf(fields: readonly BsonField[]): BsonDocument {
  return { type: 'object', fields };
}

export function single(name: string, value: BsonValue): BsonDocument {
  return documentOf([[name, value]]);
}

export function arrayOf(items: readonly BsonValue[]): BsonArray {
  return { type: 'array', items };
}

export function stringOf(value: string): BsonOf<'string'> {
  return { type: 'string', value };
}

export function intOf(value: number): BsonOf<'int'> {
  return { type: 'int', value };
}

export function fieldOf(document: BsonDocument, name: string): BsonValue | undefined {
  return document.fields.find(([key]) => key === name)?.[1];
}

/** Returns an int32, int64 or double as a number, and undefined for any other type. */
export function numberOf(value: BsonValue | undefined): number | undefined {
  if (value?.type === 'int' || value?.type === 'double') return value.value;
  return value?.type === 'long' ? Number(value.value) : undefined;
}

export function isNumeric(type: string): boolean {
  return type === 'int' || type === 'long' || type === 'double' || type === 'decimal';
}

export function textOf(value: BsonValue | undefined): string | undefined {
  return value?.type === 'string' ? value.value : undefined;
}

export function documentOrEmpty(value: BsonValue | undefined): BsonDocument {
  return value?.type === 'object' ? value : documentOf([]);
}

/** Returns the value of the first of these fields that holds a document. */
export function subdocument(document: BsonDocument, ...names: string[]): BsonDocument | undefined {
  return names.map((name) => fieldOf(document, name)).find((value) => value?.type === 'object');
}
