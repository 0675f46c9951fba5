// This file defines the shell's constructors as functions from parsed arguments to a value. Bad arguments throw a
// RangeError.
import { ObjectId } from 'bson';
import { fromBase64, fromHex } from '../bson/bytes';
import { parseDate } from '../bson/date';
import { doubleFromBits } from '../bson/decode';
import {
  binaryOf,
  formatDouble,
  parseDecimal,
  parseDouble,
  parseInteger,
  parseObjectId,
  regexOf,
  timestampOf,
} from '../bson/scalars';
import { legacyUuidConstructors, legacyUuidOrders, parseUuid } from '../bson/uuid';
import { documentOf, fieldOf, intOf, numberOf, type BsonField, type BsonValue } from '../bson/value';

/** An argument, with its digits as typed when it is a plain number: a double would round them. */
export interface Argument {
  value: BsonValue;
  digits?: string;
}

export interface Constructor {
  mostArguments: number;
  build(args: readonly Argument[]): BsonValue;
}

function text(argument: Argument | undefined): string {
  if (argument?.value.type !== 'string') throw new RangeError('Expected a string in quotes as the argument.');
  return argument.value.value;
}

function number(value: BsonValue | undefined): number {
  const result = numberOf(value);
  if (result === undefined) throw new RangeError('Expected a number as the argument.');
  return result;
}

function numeral(argument: Argument | undefined): string {
  if (!argument) throw new RangeError('Expected a number as the argument.');
  const { value, digits } = argument;
  if (value.type === 'int' || value.type === 'long') return String(value.value);
  return value.type === 'double' ? (digits ?? formatDouble(value.value)) : text(argument);
}

function bits(argument: Argument | undefined, length: number): Uint8Array {
  const bytes = fromHex(text(argument));
  if (bytes.length !== length) throw new RangeError(`Expected ${length * 2} hexadecimal digits.`);
  return bytes;
}

function date([argument]: readonly Argument[]): BsonValue {
  if (!argument) return { type: 'date', ms: BigInt(Date.now()) };
  const { value } = argument;
  if (value.type === 'date') return value;
  return { type: 'date', ms: value.type === 'string' ? parseDate(value.value) : parseInteger(numeral(argument), 64) };
}

function uuid([argument]: readonly Argument[]): BsonValue {
  if (!argument) throw new RangeError('UUID needs its digits, in quotes.');
  return parseUuid(text(argument));
}

function timestamp([first, second]: readonly Argument[]): BsonValue {
  if (first?.value.type !== 'object') return timestampOf(number(first?.value), number(second?.value));
  return timestampOf(number(fieldOf(first.value, 't')), number(fieldOf(first.value, 'i')));
}

function code([source, scope]: readonly Argument[]): BsonValue {
  if (!scope) return { type: 'javascript', code: text(source) };
  if (scope.value.type !== 'object') throw new RangeError('The scope of code is a document.');
  return { type: 'javascriptWithScope', code: text(source), scope: scope.value };
}

function dbRef(args: readonly Argument[]): BsonValue {
  if (args.length < 2) throw new RangeError('Write this as DBRef("collection", id).');
  return documentOf(args.map(({ value }, index): BsonField => [['$ref', '$id', '$db'][index] ?? '', value]));
}

function dbPointer([namespace, id]: readonly Argument[]): BsonValue {
  if (id?.value.type !== 'objectId') throw new RangeError('Write this as DBPointer("collection", ObjectId("…")).');
  return { type: 'dbPointer', namespace: text(namespace), hex: id.value.hex };
}

const table: readonly (readonly [names: string, mostArguments: number, build: Constructor['build']])[] = [
  ['ObjectId ObjectID', 1, ([hex]) => parseObjectId(hex ? text(hex) : new ObjectId().toHexString())],
  ['ObjectId.createFromTime', 1, ([time]) => parseObjectId(ObjectId.createFromTime(number(time?.value)).toHexString())],
  ['ISODate Date', 1, date],
  ['Date.now', 0, () => ({ type: 'long', value: BigInt(Date.now()) })],
  ['Int32 NumberInt', 1, ([value]) => intOf(Number(parseInteger(numeral(value), 32)))],
  ['Long NumberLong Int64', 1, ([value]) => ({ type: 'long', value: parseInteger(numeral(value), 64) })],
  ['Double', 1, ([value]) => parseDouble(numeral(value))],
  ['Double.fromBits', 1, ([hex]) => doubleFromBits(new DataView(bits(hex, 8).buffer).getBigUint64(0))],
  ['Decimal128 NumberDecimal', 1, ([value]) => parseDecimal(numeral(value))],
  ['Decimal128.fromBits', 1, ([hex]) => ({ type: 'decimal', bytes: bits(hex, 16).reverse() })],
  ['UUID', 1, uuid],
  ...legacyUuidOrders.map(
    (order) =>
      [legacyUuidConstructors[order], 1, ([digits]: readonly Argument[]) => parseUuid(text(digits), order)] as const,
  ),
  ['BinData', 2, ([subtype, data]) => binaryOf(number(subtype?.value), fromBase64(text(data)))],
  ['HexData', 2, ([subtype, data]) => binaryOf(number(subtype?.value), fromHex(text(data)))],
  ['MD5', 1, ([data]) => binaryOf(5, bits(data, 16))],
  [
    'Binary.createFromBase64',
    2,
    ([data, subtype]) => binaryOf(subtype ? number(subtype.value) : 0, fromBase64(text(data))),
  ],
  [
    'Binary.createFromHexString',
    2,
    ([data, subtype]) => binaryOf(subtype ? number(subtype.value) : 0, fromHex(text(data))),
  ],
  ['RegExp BSONRegExp', 2, ([pattern, flags]) => regexOf(text(pattern), flags ? text(flags) : '')],
  ['Timestamp', 2, timestamp],
  ['Code', 2, code],
  ['BSONSymbol', 1, ([value]) => ({ type: 'symbol', value: text(value) })],
  ['DBRef', 3, dbRef],
  ['DBPointer', 2, dbPointer],
  ['MinKey', 0, () => ({ type: 'minKey' })],
  ['MaxKey', 0, () => ({ type: 'maxKey' })],
];

export const constructors: ReadonlyMap<string, Constructor> = new Map(
  table.flatMap(([names, mostArguments, build]) => names.split(' ').map((name) => [name, { mostArguments, build }])),
);
