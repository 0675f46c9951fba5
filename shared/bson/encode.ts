import { fromHex, sameBytes } from './bytes';
import { OLD_BINARY_SUBTYPE, USUAL_NAN_BITS } from './decode';
import { encodeUtf8 } from './utf8';
import { documentOf, typeCodes, type BsonDocument, type BsonField, type BsonValue } from './value';

class Writer {
  #bytes: Uint8Array = new Uint8Array(256);
  #view: DataView = new DataView(this.#bytes.buffer);
  #length: number = 0;

  finish(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }

  /** Makes room and returns its offset. The buffer may be replaced, so call this before reading it. */
  #take(count: number): number {
    const at = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) {
      const grown = new Uint8Array(this.#length * 2);
      grown.set(this.#bytes);
      this.#bytes = grown;
      this.#view = new DataView(grown.buffer);
    }
    return at;
  }

  byte(value: number): void {
    const at = this.#take(1);
    this.#bytes[at] = value;
  }

  raw(bytes: Uint8Array): void {
    const at = this.#take(bytes.length);
    this.#bytes.set(bytes, at);
  }

  int32(value: number): void {
    const at = this.#take(4);
    this.#view.setInt32(at, value, true);
  }

  int64(value: bigint): void {
    const at = this.#take(8);
    this.#view.setBigInt64(at, value, true);
  }

  double(value: number): void {
    const at = this.#take(8);
    this.#view.setFloat64(at, value, true);
  }

  cstring(text: string): void {
    if (text.includes('\0')) throw new RangeError('A field name or regular expression cannot hold a NUL character.');
    this.raw(encodeUtf8(text));
    this.byte(0);
  }

  string(text: string): void {
    const bytes = encodeUtf8(text);
    this.int32(bytes.length + 1);
    this.raw(bytes);
    this.byte(0);
  }

  sized(body: () => void): void {
    const at = this.#take(4);
    body();
    this.#view.setInt32(at, this.#length - at, true);
  }
}

function writeFields(out: Writer, fields: readonly BsonField[]): void {
  out.sized(() => {
    for (const [name, value] of fields) {
      out.byte(typeCodes[value.type]);
      out.cstring(name);
      writeValue(out, value);
    }
    out.byte(0);
  });
}

function writeValue(out: Writer, value: BsonValue): void {
  switch (value.type) {
    case 'object':
      return writeFields(out, value.fields);
    case 'array':
      return writeFields(
        out,
        value.items.map((item, index) => [String(index), item]),
      );
    case 'string':
    case 'symbol':
      return out.string(value.value);
    case 'javascript':
      return out.string(value.code);
    case 'double':
      return Number.isNaN(value.value) ? out.int64(value.bits ?? USUAL_NAN_BITS) : out.double(value.value);
    case 'int':
      return out.int32(value.value);
    case 'long':
      return out.int64(value.value);
    case 'date':
      return out.int64(value.ms);
    case 'timestamp':
      out.int32(value.i);
      return out.int32(value.t);
    case 'decimal':
      return out.raw(value.bytes);
    case 'objectId':
      return out.raw(fromHex(value.hex));
    case 'bool':
      return out.byte(value.value ? 1 : 0);
    case 'binData': {
      const old = value.subtype === OLD_BINARY_SUBTYPE;
      out.int32(value.bytes.length + (old ? 4 : 0));
      out.byte(value.subtype);
      if (old) out.int32(value.bytes.length);
      return out.raw(value.bytes);
    }
    case 'regex':
      out.cstring(value.pattern);
      return out.cstring(value.flags);
    case 'dbPointer':
      out.string(value.namespace);
      return out.raw(fromHex(value.hex));
    case 'javascriptWithScope':
      return out.sized(() => {
        out.string(value.code);
        writeFields(out, value.scope.fields);
      });
    case 'null':
    case 'undefined':
    case 'minKey':
    case 'maxKey':
      return;
  }
}

export function encodeDocument(document: BsonDocument): Uint8Array {
  const out = new Writer();
  writeFields(out, document.fields);
  return out.finish();
}

/** True when both would be stored as the same bytes. */
export function sameValue(a: BsonValue, b: BsonValue): boolean {
  return sameBytes(encodeDocument(documentOf([['', a]])), encodeDocument(documentOf([['', b]])));
}
