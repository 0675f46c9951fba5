// This file prints a value as text. In shell syntax, parsing the text gives back the same bytes.
import { toBase64, toHex } from '../bson/bytes';
import { formatDate } from '../bson/date';
import { decimalHasText, formatDecimal, formatDouble } from '../bson/scalars';
import { readUuid, type LegacyUuidOrder } from '../bson/uuid';
import type { BsonOf, BsonScalar, BsonValue } from '../bson/value';
import { isWrapperKey } from './extended-json';

export interface PrintOptions {
  /** `json` is Extended JSON, relaxed only where that loses no type. */
  syntax?: 'shell' | 'json';
  timeZone?: string;
  legacyUuid?: LegacyUuidOrder;
  /** Documents and arrays that would pass this column break into lines. Without a width, the text is one line. */
  width?: number;
}

const INVISIBLE = /[\u007f-\u009f\u200b\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/g;
// This matches a pattern that JavaScript reads as one literal: it has no bare slash, line end or unclosed class.
const LITERAL_PATTERN = /^(?!\*)(?:[^\\/[\p{C}\p{Zl}\p{Zp}]|\\[ -~]|\[(?:[^\\\]\p{C}\p{Zl}\p{Zp}]|\\[ -~])*\])+$/u;

/** Returns a JSON string in which characters that hide or reorder text are escaped. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(INVISIBLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function printName(name: string, { syntax }: PrintOptions = {}): string {
  if (syntax === 'json') return quote(name);
  if (isWrapperKey(name)) return `[${quote(name)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

function shellRegex({ pattern, flags }: BsonOf<'regex'>): string {
  const literal = pattern.length < 1000 && LITERAL_PATTERN.test(pattern) && /^[ims]*$/.test(flags);
  return literal ? `/${pattern}/${flags}` : `BSONRegExp(${quote(pattern)}, ${quote(flags)})`;
}

function shellScalar(value: BsonScalar, options: PrintOptions): string {
  switch (value.type) {
    case 'string':
      return quote(value.value);
    case 'int':
    case 'bool':
      return String(value.value);
    case 'double':
      return value.bits === undefined ? formatDouble(value.value) : `Double.fromBits("${value.bits.toString(16)}")`;
    case 'long':
      return `Long("${value.value}")`;
    case 'decimal':
      return decimalHasText(value.bytes)
        ? `Decimal128("${formatDecimal(value.bytes)}")`
        : `Decimal128.fromBits("${toHex(value.bytes.toReversed())}")`;
    case 'objectId':
      return `ObjectId("${value.hex}")`;
    case 'date': {
      const iso = formatDate(value.ms, options.timeZone);
      return iso ? `ISODate("${iso}")` : `new Date(${value.ms})`;
    }
    case 'binData': {
      const uuid = readUuid(value, options.legacyUuid);
      return uuid ? `${uuid.constructorName}("${uuid.text}")` : `BinData(${value.subtype}, "${toBase64(value.bytes)}")`;
    }
    case 'regex':
      return shellRegex(value);
    case 'timestamp':
      return `Timestamp({ t: ${value.t}, i: ${value.i} })`;
    case 'javascript':
      return `Code(${quote(value.code)})`;
    case 'javascriptWithScope':
      return `Code(${quote(value.code)}, ${oneLine(value.scope, options)})`;
    case 'symbol':
      return `BSONSymbol(${quote(value.value)})`;
    case 'dbPointer':
      return `DBPointer(${quote(value.namespace)}, ObjectId("${value.hex}"))`;
    case 'minKey':
      return 'MinKey()';
    case 'maxKey':
      return 'MaxKey()';
    case 'null':
    case 'undefined':
      return value.type;
  }
}

function jsonScalar(value: BsonScalar, options: PrintOptions): string {
  switch (value.type) {
    case 'string':
    case 'int':
    case 'bool':
    case 'null':
      return shellScalar(value, options);
    case 'double': {
      // Many JSON readers turn 1.0 into an integer.
      const plain = Number.isFinite(value.value) && !Number.isInteger(value.value);
      return plain ? formatDouble(value.value) : `{ "$numberDouble": "${formatDouble(value.value)}" }`;
    }
    case 'long':
      return `{ "$numberLong": "${value.value}" }`;
    case 'decimal':
      return `{ "$numberDecimal": "${formatDecimal(value.bytes)}" }`;
    case 'objectId':
      return `{ "$oid": "${value.hex}" }`;
    case 'date': {
      const iso = value.ms >= 0n && formatDate(value.ms, options.timeZone);
      return `{ "$date": ${iso ? `"${iso}"` : `{ "$numberLong": "${value.ms}" }`} }`;
    }
    case 'binData':
      return `{ "$binary": { "base64": "${toBase64(value.bytes)}", "subType": "${toHex(Uint8Array.of(value.subtype))}" } }`;
    case 'regex':
      return `{ "$regularExpression": { "pattern": ${quote(value.pattern)}, "options": ${quote(value.flags)} } }`;
    case 'timestamp':
      return `{ "$timestamp": { "t": ${value.t}, "i": ${value.i} } }`;
    case 'javascript':
      return `{ "$code": ${quote(value.code)} }`;
    case 'javascriptWithScope':
      return `{ "$code": ${quote(value.code)}, "$scope": ${oneLine(value.scope, options)} }`;
    case 'symbol':
      return `{ "$symbol": ${quote(value.value)} }`;
    case 'dbPointer':
      return `{ "$dbPointer": { "$ref": ${quote(value.namespace)}, "$id": { "$oid": "${value.hex}" } } }`;
    case 'minKey':
    case 'maxKey':
      return `{ "$${value.type}": 1 }`;
    case 'undefined':
      return '{ "$undefined": true }';
  }
}

/** Prints the value on one line. Text longer than `room` may be cut short, which spares printing the rest. */
function oneLine(value: BsonValue, options: PrintOptions, room: number = Infinity): string {
  if (value.type !== 'object' && value.type !== 'array') {
    return options.syntax === 'json' ? jsonScalar(value, options) : shellScalar(value, options);
  }
  let text = '';
  for (const [label, child] of labelled(value, options)) {
    if (text.length > room) break;
    text += `${text ? ', ' : ''}${label}${oneLine(child, options, room - text.length)}`;
  }
  if (value.type === 'array') return `[${text}]`;
  return text ? `{ ${text} }` : '{}';
}

function* labelled(value: BsonOf<'object' | 'array'>, options: PrintOptions): Generator<[string, BsonValue]> {
  if (value.type === 'array') for (const item of value.items) yield ['', item];
  else for (const [name, child] of value.fields) yield [`${printName(name, options)}: `, child];
}

function layOut(value: BsonValue, options: PrintOptions, indent: string, used: number): string {
  const room = Math.max((options.width ?? Infinity) - indent.length - used, 2);
  const line = oneLine(value, options, room);
  if (line.length <= room || (value.type !== 'object' && value.type !== 'array')) return line;
  const inner = `${indent}  `;
  const lines = Array.from(
    labelled(value, options),
    ([label, child]) => inner + label + layOut(child, options, inner, label.length),
  );
  const [open, close] = value.type === 'array' ? '[]' : '{}';
  return `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

export function printValue(value: BsonValue, options: PrintOptions = {}): string {
  return layOut(value, options, '', 0);
}
