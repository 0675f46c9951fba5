import { toHex } from '../bson/bytes';
import { formatDouble } from '../bson/scalars';
import { typeLabels, type BsonDocument, type BsonValue } from '../bson/value';
import { indent, joinLines, formatList, stringLiteral, unicodeEscape } from './layout';
import { inexpressible, URI_VARIABLE, type CodeRequest, type CodeForm } from './request';
import { dateParts, decimalText, plainDirections, plainDouble, validText } from './values';

const DRIVER = 'PyMongo';
const style = { unit: '    ', trailingComma: true };

function string(text: string): string {
  return stringLiteral(validText(text, DRIVER), unicodeEscape);
}

class PythonValues {
  readonly used: Set<string> = new Set();

  pairs({ fields }: BsonDocument): string {
    return formatList(
      '[',
      fields.map(([name, value]) => `(${string(name)}, ${this.value(value)})`),
      ']',
      style,
    );
  }

  value(value: BsonValue): string {
    switch (value.type) {
      case 'object':
        return formatList(
          '{',
          value.fields.map(([name, inner]) => `${string(name)}: ${this.value(inner)}`),
          '}',
          style,
        );
      case 'array':
        return formatList(
          '[',
          value.items.map((item) => this.value(item)),
          ']',
          style,
        );
      case 'string':
        return string(value.value);
      case 'bool':
        return value.value ? 'True' : 'False';
      case 'null':
        return 'None';
      case 'int':
        return String(value.value);
      case 'long':
        return this.#call('Int64', value.value);
      case 'double':
        return Number.isFinite(plainDouble(value, DRIVER)) ? formatDouble(value.value) : `float("${value.value}")`;
      case 'decimal':
        return this.#call('Decimal128', `"${decimalText(value, DRIVER)}"`);
      case 'objectId':
        return this.#call('ObjectId', `"${value.hex}"`);
      case 'date': {
        const parts = dateParts(value.ms);
        // Python's datetime begins with the year 1.
        if (!parts || parts[0] === 0) return this.#call('DatetimeMS', value.ms);
        return this.#call(
          'datetime',
          `${[...parts.slice(0, 6), (parts[6] ?? 0) * 1000].join(', ').replace(/(, 0)+$/, '')}, tzinfo=timezone.utc`,
        );
      }
      case 'binData':
        return this.#call('Binary', `bytes.fromhex("${toHex(value.bytes)}"), ${value.subtype}`);
      case 'regex':
        return this.#call('Regex', `${string(value.pattern)}, "${value.flags}"`);
      case 'timestamp':
        return this.#call('Timestamp', `${value.t}, ${value.i}`);
      case 'javascript':
        return this.#call('Code', string(value.code));
      case 'javascriptWithScope':
        return this.#call('Code', `${string(value.code)}, ${this.value(value.scope)}`);
      case 'minKey':
      case 'maxKey':
        return this.#call(typeLabels[value.type], '');
      case 'symbol':
      case 'undefined':
      case 'dbPointer':
        throw inexpressible(`the deprecated type ${typeLabels[value.type]}`, DRIVER);
    }
  }

  #call(name: string, args: string | bigint): string {
    this.used.add(name);
    return `${name}(${args})`;
  }
}

export function pythonCode(
  { query, aggregation, database, collection, deadlineMs }: CodeRequest,
  shape: CodeForm,
): string {
  const py = new PythonValues();
  const { hint, comment, collation } = query ?? aggregation;
  const [name, method] = query ? ['query', 'find'] : ['pipeline', 'aggregate'];
  const subject = py.value(query ? query.filter : { type: 'array', items: aggregation.stages });
  const options = Object.entries({
    projection: query?.projection && py.value(query.projection),
    sort: query?.sort && py.pairs(plainDirections(query.sort)),
    skip: query?.skip?.toString(),
    limit: query?.limit?.toString(),
    allowDiskUse: aggregation && py.value({ type: 'bool', value: aggregation.allowDiskUse }),
    let: aggregation?.let && py.value(aggregation.let),
    collation: collation && py.value(collation),
    hint: hint && (typeof hint === 'string' ? string(hint) : query ? py.pairs(hint) : py.value(hint)),
    comment: comment && string(comment),
    [query ? 'max_time_ms' : 'maxTimeMS']: String(deadlineMs),
  }).flatMap(([option, code]) => (code ? `${option}=${code}` : []));
  const body = joinLines(
    `${name} = ${subject}`,
    `collection = client[${string(database)}][${string(collection)}]`,
    `cursor = ${formatList(`collection.${method}(`, [name, ...options], ')', style)}`,
  );
  const program = shape === 'program';
  const fromBson = [...py.used]
    .filter((used) => used !== 'datetime')
    .sort()
    .concat(program ? 'json_util' : []);
  const imports = [
    joinLines(program && 'import os', py.used.has('datetime') && 'from datetime import datetime, timezone'),
    joinLines(
      fromBson.length > 0 && `from bson import ${fromBson.join(', ')}`,
      program && 'from pymongo import MongoClient',
    ),
  ];
  const print =
    'for document in cursor:\n    print(json_util.dumps(document, json_options=json_util.CANONICAL_JSON_OPTIONS))';
  const main = `with MongoClient(os.environ["${URI_VARIABLE}"], datetime_conversion="DATETIME_AUTO") as client:\n${indent(joinLines(body, print), style.unit)}`;
  return [...imports.filter(Boolean), program ? main : body].join('\n\n');
}
