// This file turns the value model into objects that the driver serialises to the same bytes.
import { Binary, BSONRegExp, Decimal128, Double, Int32, Long, ObjectId, Timestamp } from 'mongodb';
import type { Document, Hint, SortDirection } from 'mongodb';
import { decodeDocument } from '../../../shared/bson/decode';
import { encodeDocument } from '../../../shared/bson/encode';
import { hasInvalidUtf8 } from '../../../shared/bson/utf8';
import {
  documentOf,
  fieldOf,
  numberOf,
  typeCodes,
  type BsonDocument,
  type BsonField,
  type BsonValue,
} from '../../../shared/bson/value';
import { SextantError } from '../../../shared/errors';

const LAST_JS_DATE = 8_640_000_000_000_000n;
const VECTOR_SUBTYPE = 9;

/**
 * Stands for a value that the driver would change or refuse, such as invalid UTF-8, a date beyond JavaScript's or a
 * deprecated type. The driver has no public way to send bytes, but it lets an ObjectId write itself, so this one writes
 * the whole element instead. A property test holds this to the bundled driver.
 */
class VerbatimElement extends ObjectId {
  readonly #element: Uint8Array;
  readonly #headerLength: number;

  constructor(element: Uint8Array) {
    super(new Uint8Array(12));
    this.#element = element;
    this.#headerLength = this.#element.indexOf(0) + 1;
  }

  serializeInto(buffer: Uint8Array, valueOffset: number): number {
    buffer.set(this.#element, valueOffset - this.#headerLength);
    return this.#element.length - this.#headerLength;
  }
}

/**
 * Stands for an array of documents in the same way. It writes them straight into the driver's buffer, because a copy
 * of each batch on the way would hold the main thread and make it collect garbage more often.
 */
class VerbatimArray extends ObjectId {
  readonly #headerLength: number;
  readonly #documents: readonly Uint8Array[];

  constructor(name: string, documents: readonly Uint8Array[]) {
    super(new Uint8Array(12));
    this.#headerLength = Buffer.byteLength(name) + 2;
    this.#documents = documents;
  }

  serializeInto(buffer: Uint8Array, valueOffset: number): number {
    buffer[valueOffset - this.#headerLength] = typeCodes.array;
    let at = valueOffset + 4;
    this.#documents.forEach((document, index) => {
      const key = String(index);
      buffer[at++] = typeCodes.object;
      for (let digit = 0; digit < key.length; digit++) buffer[at++] = key.charCodeAt(digit);
      buffer[at++] = 0;
      buffer.set(document, at);
      at += document.length;
    });
    buffer[at++] = 0;
    const length = at - valueOffset;
    new DataView(buffer.buffer, buffer.byteOffset).setInt32(valueOffset, length, true);
    return length;
  }
}

function fitsMap(fields: readonly BsonField[]): boolean {
  const names = fields.map(([name]) => name);
  return new Set(names).size === names.length && !names.some(hasInvalidUtf8);
}

/** Returns undefined when the driver has no exact counterpart. */
function counterpart(value: BsonValue): unknown {
  switch (value.type) {
    case 'object':
      return fitsMap(value.fields) ? driverDocument(value) : undefined;
    case 'array':
      return value.items.map((item, index) => driverValue(String(index), item));
    case 'string':
      return hasInvalidUtf8(value.value) ? undefined : value.value;
    case 'bool':
      return value.value;
    case 'null':
      return null;
    case 'int':
      return new Int32(value.value);
    case 'long':
      return Long.fromBigInt(value.value);
    case 'double':
      return Number.isNaN(value.value) ? undefined : new Double(value.value);
    case 'decimal':
      return new Decimal128(value.bytes);
    case 'objectId':
      return new ObjectId(value.hex);
    case 'date':
      return value.ms >= -LAST_JS_DATE && value.ms <= LAST_JS_DATE ? new Date(Number(value.ms)) : undefined;
    case 'binData':
      return value.subtype === VECTOR_SUBTYPE ? undefined : new Binary(value.bytes, value.subtype);
    case 'regex':
      return !hasInvalidUtf8(value.pattern) && /^i?l?m?s?u?x?$/.test(value.flags)
        ? new BSONRegExp(value.pattern, value.flags)
        : undefined;
    case 'timestamp':
      return new Timestamp({ t: value.t, i: value.i });
    default:
      return undefined;
  }
}

function driverValue(name: string, value: BsonValue): unknown {
  const exact = counterpart(value);
  return exact === undefined ? new VerbatimElement(encodeDocument(documentOf([[name, value]])).subarray(4, -1)) : exact;
}

/** Returns a Map, because an object would move integer-like keys to the front. */
export function driverDocument({ fields }: BsonDocument): Document {
  if (!fitsMap(fields)) {
    throw new SextantError(
      'UnsendableValue',
      'A top-level field name is repeated or is not valid UTF-8, which the driver cannot send.',
    );
  }
  return new Map(fields.map(([name, value]) => [name, driverValue(name, value)]));
}

export function fromWire(bytes: Uint8Array): Document {
  return driverDocument(decodeDocument(bytes, 'keep'));
}

export function sortFromWire(bytes: Uint8Array): Map<string, SortDirection> {
  const direction = (value: BsonValue): SortDirection => {
    const meta = value.type === 'object' ? fieldOf(value, '$meta') : undefined;
    if (meta?.type === 'string') return { $meta: meta.value };
    return (numberOf(value) ?? 1) < 0 ? -1 : 1;
  };
  return new Map(decodeDocument(bytes).fields.map(([name, value]) => [name, direction(value)]));
}

export function hintFromWire(hint: Uint8Array | string): Hint {
  // `find` copies a hint's own properties, which empties a Map. `toBSON` survives the copy.
  return typeof hint === 'string' ? hint : { toBSON: (): Document => fromWire(hint) };
}

/** Returns a value for a field of a command that holds these documents, byte for byte. */
export function verbatimDocuments(name: string, documents: readonly Uint8Array[]): unknown {
  return new VerbatimArray(name, documents);
}

/** Converts a whole command. The driver copies its top level as an object, so that level cannot be a Map. */
export function driverCommand(command: BsonDocument): Document {
  return Object.fromEntries(driverDocument(command) as Map<string, unknown>);
}
