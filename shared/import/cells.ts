// The text of one cell as a value of a column's type. Each reader throws a RangeError that says what was expected.
import { encodeUtf8 } from '../bson/utf8';
import { decodeDocument } from '../bson/decode';
import { parseDecimal, parseInteger, parseObjectId } from '../bson/scalars';
import { parseUuid } from '../bson/uuid';
import { intOf, stringOf, type BsonValue } from '../bson/value';
import { instantOf, spellingOfDate } from './dates';
import { bsonFromText } from './json-to-bson';
import { plainNumber } from './numbers';
import type { ColumnType, DateOrder, DecimalMark } from './options';

export interface CellFormat {
  decimal: DecimalMark;
  dateOrder?: DateOrder;
  timeZone: string;
}

export type ValueType = Exclude<ColumnType, 'skip'>;

/** How databases write a missing value. In a column of text it stays text. */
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

const readers: Readonly<Record<ValueType, (text: string, format: CellFormat) => BsonValue>> = {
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
    const { fields } = decodeDocument(bsonFromText(encodeUtf8(`{"":${text}\n}`)), 'keep');
    if (fields.length !== 1 || !fields[0]) throw new RangeError('Expected one value.');
    return fields[0][1];
  },
};

export function readCell(type: ValueType, cell: string, format: CellFormat): BsonValue {
  if (type === 'string') return stringOf(cell);
  const text = cell.trim();
  return NULL_WORD.test(text) ? { type: 'null' } : readers[type](text, format);
}
