// This file reads the text of one cell as a value of its column's type. Each reader throws a RangeError that says what
// was expected.
import { ByteWriter } from '../bson/byte-writer';
import { parseUsualDate } from '../bson/date';
import { BsonNode } from '../bson/node';
import { parseDecimal, parseInteger, parseObjectId } from '../bson/scalars';
import { parseUuid } from '../bson/uuid';
import { intOf, stringOf } from '../bson/value';
import { instantOf, spellingOfDate } from './dates';
import { bsonFromText } from './json-to-bson';
import type { CellValue } from './nesting';
import { plainNumber } from './numbers';
import type { ColumnType, DateOrder, DecimalMark } from './options';

export interface CellFormat {
  decimal: DecimalMark;
  dateOrder?: DateOrder;
  timeZone: string;
}

export type ValueType = Exclude<ColumnType, 'skip'>;

/** Databases write a missing value with these words. In a column of text they stay text. */
export const NULL_WORD = /^(null|NULL|\\N)$/;
export const OBJECT_ID = /^(?:ObjectId\(["']?([0-9a-f]{24})["']?\)|([0-9a-f]{24}))$/i;

function number(text: string, { decimal }: CellFormat): string {
  const plain = /^(NaN|-?Infinity)$/.test(text) ? text : plainNumber(text, decimal);
  if (plain === undefined) throw new RangeError(`Expected a number with a decimal ${decimal}.`);
  return plain;
}

function integer(text: string, format: CellFormat, bits: 32 | 64): bigint {
  return parseInteger(number(text, format).replace(/\.0+$/, ''), bits);
}

/** Every cell of JSON reuses this writer. */
const wrapped = new ByteWriter();

const readers: Readonly<Record<ValueType, (text: string, format: CellFormat) => CellValue>> = {
  string: stringOf,
  int: (text, format) => intOf(/^\d{1,9}$/.test(text) ? Number(text) : Number(integer(text, format, 32))),
  long: (text, format) => ({ type: 'long', value: integer(text, format, 64) }),
  double: (text, format) => {
    const value = Number(number(text, format));
    if (!Number.isFinite(value) && /\d/.test(text)) throw new RangeError('It is too large for a double.');
    return { type: 'double', value };
  },
  decimal: (text, format) => parseDecimal(number(text, format)),
  bool: (text) => {
    const [matched, yes] = /^(?:(true|yes|y|t|1)|false|no|n|f|0)$/i.exec(text) ?? [];
    if (!matched) throw new RangeError('Expected true or false.');
    return { type: 'bool', value: yes !== undefined };
  },
  date: (text, { dateOrder, timeZone }) => {
    const spelling = spellingOfDate(text);
    if (!spelling) throw new RangeError('Expected a date, such as 2026-03-04 or 4 Mar 2026 12:30.');
    return { type: 'date', ms: instantOf(spelling, dateOrder, timeZone) };
  },
  objectId: (text) => parseObjectId(text.replace(OBJECT_ID, '$1$2')),
  uuid: (text) => parseUuid(text),
  json: (text) => {
    wrapped.length = 0;
    wrapped.string(`{"":${text}\n}`);
    const holder = BsonNode.document(bsonFromText(wrapped.bytes.subarray(4, wrapped.length - 1)));
    if (holder.childCount !== 1) throw new RangeError('Expected one value.');
    return holder.child(0);
  },
};

export function readCell(type: ValueType, cell: string, format: CellFormat): CellValue {
  if (type === 'string') return stringOf(cell);
  const text = cell.trim();
  return NULL_WORD.test(text) ? { type: 'null' } : readers[type](text, format);
}

/** A spelling that plainly has its column's type needs no second guess, and none of the care of `readCell`. */
export function usualCell(type: ValueType, text: string, format: CellFormat): CellValue {
  switch (type) {
    case 'int':
      return /^(?:0|[1-9]\d{0,8})$/.test(text) ? intOf(Number(text)) : undefined;
    case 'double':
      return format.decimal === 'point' && /^(?:0|[1-9]\d{0,8})(?:\.\d{1,6})?$/.test(text)
        ? { type, value: Number(text) }
        : undefined;
    case 'date': {
      const ms = parseUsualDate(text);
      return ms === undefined ? undefined : { type, ms };
    }
    case 'objectId':
      return /^[0-9a-f]{24}$/.test(text) ? { type, hex: text } : undefined;
    case 'json':
      return /^\[(?:"[\w ]*"|[1-9]\d{0,8}|0)(?:,(?:"[\w ]*"|[1-9]\d{0,8}|0)){0,99}\]$/.test(text)
        ? readers.json(text, format)
        : undefined;
    default:
      return undefined;
  }
}
