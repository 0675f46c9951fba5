// This file holds a value as a type and the text of an input box. The type is chosen separately, so typing never
// changes it.
import { parseDateIn } from '../bson/date';
import { decimalHasText, parseDecimal, parseDouble, parseInteger, parseObjectId } from '../bson/scalars';
import { hasInvalidUtf8 } from '../bson/utf8';
import { parseUuid, readUuid } from '../bson/uuid';
import { intOf, stringOf, type BsonValue } from '../bson/value';
import { parseValue } from '../syntax/parse';
import { plainText } from '../syntax/preview';
import { printValue, type PrintOptions } from '../syntax/print';

export const valueTypes = {
  string: 'String',
  int: 'Int32',
  long: 'Int64',
  double: 'Double',
  decimal: 'Decimal128',
  bool: 'Boolean',
  date: 'Date',
  objectId: 'ObjectId',
  uuid: 'UUID',
  legacyUuid: 'Legacy UUID',
  null: 'Null',
  object: 'Object',
  array: 'Array',
  source: 'Shell syntax',
} as const;
export type EditorValueType = keyof typeof valueTypes;

export interface TypedValue {
  type: EditorValueType;
  text: string;
}

const SOURCE_WIDTH = 60;

export function typedValueOf(value: BsonValue, options: PrintOptions): TypedValue {
  const source = (type: EditorValueType): TypedValue => ({
    type,
    text: printValue(value, { ...options, width: SOURCE_WIDTH }),
  });
  if (value.type === 'object' || value.type === 'array') return source(value.type);
  if (value.type === 'null') return { type: 'null', text: '' };
  const uuid = value.type === 'binData' && readUuid(value, options.legacyUuid);
  if (uuid) return { type: uuid.constructorName === 'UUID' ? 'uuid' : 'legacyUuid', text: uuid.text };
  // A text box would turn a carriage return into a line feed, and cannot show the rest.
  const unfit =
    (value.type === 'string' && (/[\0\r]/.test(value.value) || hasInvalidUtf8(value.value))) ||
    (value.type === 'double' && value.bits !== undefined) ||
    (value.type === 'decimal' && !decimalHasText(value.bytes));
  if (unfit || !Object.hasOwn(valueTypes, value.type)) return source('source');
  return { type: value.type as EditorValueType, text: plainText(value, options) };
}

/** Throws an error whose message says what the text lacks. */
export function readTypedValue({ type, text }: TypedValue, options: PrintOptions): BsonValue {
  const word = text.trim();
  switch (type) {
    case 'string':
      if (hasInvalidUtf8(text)) throw new RangeError('This text holds half of a surrogate pair.');
      return stringOf(text);
    case 'int':
      return intOf(Number(parseInteger(word, 32)));
    case 'long':
      return { type, value: parseInteger(word, 64) };
    case 'double': {
      const value = parseDouble(word);
      if (/^-?\d{16,}$/.test(word) && BigInt(value.value) !== BigInt(word))
        throw new RangeError(`A double cannot hold ${word} exactly. Add .0 to round it.`);
      return value;
    }
    case 'decimal':
      return parseDecimal(word);
    case 'bool':
      if (!/^(true|false)$/i.test(word)) throw new RangeError('A boolean is true or false.');
      return { type, value: word.toLowerCase() === 'true' };
    case 'date': {
      const ms = /^(-?\d+) ?ms$/.exec(word)?.[1];
      return { type, ms: ms ? parseInteger(ms, 64) : parseDateIn(word, options.timeZone ?? 'UTC') };
    }
    case 'objectId':
      return parseObjectId(word);
    case 'uuid':
      return parseUuid(word);
    case 'legacyUuid':
      if (!options.legacyUuid) throw new RangeError('Choose the byte order of legacy UUIDs in Settings first.');
      return parseUuid(word, options.legacyUuid);
    case 'null':
      if (word !== '' && word !== 'null') throw new RangeError('Choose a type for this value.');
      return { type };
    case 'object':
    case 'array':
    case 'source': {
      const value = parseValue(text);
      if (type === 'source' || value.type === type) return value;
      throw new RangeError(
        type === 'array' ? 'An array is written as [1, 2].' : 'An object is written as { field: value }.',
      );
    }
  }
}

function tryRead(typed: TypedValue, options: PrintOptions): BsonValue | undefined {
  try {
    return readTypedValue(typed, options);
  } catch {
    return undefined;
  }
}

/**
 * Converts the value to another type. Nothing is rounded: text that does not fit stays, to be reported and corrected.
 */
export function withType(typed: TypedValue, type: EditorValueType, options: PrintOptions): TypedValue {
  if (type === 'null') return { type, text: '' };
  const value = tryRead(typed, options);
  const print = (shown: BsonValue): string => printValue(shown, { ...options, width: SOURCE_WIDTH });
  if (type === 'source') return { type, text: value ? print(value) : typed.text };
  if (type === 'object' || type === 'array') {
    if (tryRead({ type, text: typed.text }, options)) return { type, text: typed.text };
    return { type, text: type === 'object' ? '{}' : `[${value && typed.text !== '' ? print(value) : ''}]` };
  }
  const text = typed.type === 'source' && value ? plainText(value, options) : typed.text;
  return { type, text: type === 'int' || type === 'long' ? text.replace(/^(-?\d+)\.0+$/, '$1') : text };
}
