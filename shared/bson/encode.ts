import { ByteWriter } from './byte-writer';
import { fromHex, sameBytes } from './bytes';
import { OLD_BINARY_SUBTYPE, USUAL_NAN_BITS } from './decode';
import { documentOf, typeCodes, type BsonDocument, type BsonField, type BsonValue } from './value';

function writeFields(out: ByteWriter, fields: readonly BsonField[]): void {
  out.sized(() => {
    for (const [name, value] of fields) {
      out.byte(typeCodes[value.type]);
      out.cstring(name);
      writeValue(out, value);
    }
    out.byte(0);
  });
}

export function writeValue(out: ByteWriter, value: BsonValue): void {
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
  const out = new ByteWriter();
  writeFields(out, document.fields);
  return out.finish();
}

/** Returns true if both values would be stored as the same bytes. */
export function sameValue(a: BsonValue, b: BsonValue): boolean {
  return sameBytes(encodeDocument(documentOf([['', a]])), encodeDocument(documentOf([['', b]])));
}
