import { toBase64 } from '../bson/bytes';
import { formatDate } from '../bson/date';
import { formatDouble } from '../bson/scalars';
import type { BsonDocument, BsonValue } from '../bson/value';
import { hex, indent, joinLines, formatList, stringLiteral } from './layout';
import { URI_VARIABLE, type CodeRequest, type CodeForm } from './request';
import { collationSettings, decimalText, plainDirections, plainDouble, validText } from './values';

const DRIVER = 'The Java driver';
const UNIT = '    ';
const style = { unit: UNIT, trailingComma: false };
const CHAIN_WIDTH = 64;

/** Writes only ASCII, so that the compiler's file encoding does not matter. Java reads `\u` before it reads strings. */
function string(text: string): string {
  const units = (code: number): string =>
    String.fromCodePoint(code).replace(/[^]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4)}`);
  return stringLiteral(validText(text, DRIVER), units, /[^ -~]/u);
}

function chain(first: string, calls: readonly string[]): string {
  const line = first + calls.join('');
  return line.length <= CHAIN_WIDTH && !line.includes('\n')
    ? line
    : joinLines(first, ...calls.map((call) => indent(call, UNIT)));
}

/** A long value starts a line of its own, so that its calls are not taken for those of the outer document. */
function pair(name: string, value: string): string {
  return value.includes('\n') || name.length + value.length > CHAIN_WIDTH
    ? `${name},\n${indent(value, UNIT)}`
    : `${name}, ${value}`;
}

class JavaValues {
  readonly imports: Set<string> = new Set();

  /** Imports a class, and returns its simple name. */
  use(qualified: string): string {
    this.imports.add(qualified);
    return qualified.slice(qualified.lastIndexOf('.') + 1);
  }

  document({ fields }: BsonDocument): string {
    const [first = '', ...rest] = fields.map(([name, value]) => pair(string(name), this.value(value)));
    const start = `new ${this.use('org.bson.Document')}`;
    const appends = rest.map((args) => `.append(${args})`);
    return first.includes('\n') && rest.length > 0
      ? chain(`${start}()`, [`.append(${first})`, ...appends])
      : chain(`${start}(${first})`, appends);
  }

  collation(settings: BsonDocument): string {
    const model = (name: string): string => this.use(`com.mongodb.client.model.${name}`);
    const calls = collationSettings(settings).map(([name, value]) => {
      const code = typeof value === 'string' ? string(value) : String(value);
      if (name === 'locale' || typeof value === 'boolean') return `.${name}(${code})`;
      const type = `Collation${name.charAt(0).toUpperCase()}${name.slice(1)}`;
      return `.c${type.slice(1)}(${model(type)}.from${typeof value === 'number' ? 'Int' : 'String'}(${code}))`;
    });
    return chain(`${model('Collation')}.builder()`, [...calls, '.build()']);
  }

  value(value: BsonValue): string {
    switch (value.type) {
      case 'object':
        return this.document(value);
      case 'array': {
        // A lone null would be taken for the array of arguments itself.
        const items = value.items.map((item) =>
          item.type === 'null' && value.items.length === 1 ? '(Object) null' : this.value(item),
        );
        return formatList(`${this.use('java.util.Arrays')}.asList(`, items, ')', style);
      }
      case 'string':
        return string(value.value);
      case 'bool':
      case 'int':
        return String(value.value);
      case 'null':
        return 'null';
      case 'long':
        return `${value.value}L`;
      case 'double': {
        const number = plainDouble(value, DRIVER);
        if (Number.isFinite(number)) return formatDouble(number);
        return Number.isNaN(number) ? 'Double.NaN' : `Double.${number > 0 ? 'POSITIVE' : 'NEGATIVE'}_INFINITY`;
      }
      case 'decimal':
        return `${this.use('org.bson.types.Decimal128')}.parse("${decimalText(value, DRIVER)}")`;
      case 'objectId':
        return this.#new('types.ObjectId', `"${value.hex}"`);
      case 'date': {
        const iso = formatDate(value.ms);
        const date = this.use('java.util.Date');
        return iso ? `${date}.from(${this.use('java.time.Instant')}.parse("${iso}"))` : `new ${date}(${value.ms}L)`;
      }
      case 'binData':
        return this.#new(
          'BsonBinary',
          `(byte) ${value.subtype}, ${this.use('java.util.Base64')}.getDecoder().decode("${toBase64(value.bytes)}")`,
        );
      case 'regex':
        return this.#new('BsonRegularExpression', `${string(value.pattern)}, "${value.flags}"`);
      case 'timestamp':
        return this.#new(
          'BsonTimestamp',
          [value.t, value.i].map((part) => (part < 2 ** 31 ? part : `(int) ${part}L`)).join(', '),
        );
      case 'javascript':
        return this.#new('types.Code', string(value.code));
      case 'javascriptWithScope':
        return this.#new('types.CodeWithScope', `${string(value.code)}, ${this.document(value.scope)}`);
      case 'symbol':
        return this.#new('types.Symbol', string(value.value));
      case 'dbPointer':
        return this.#new(
          'BsonDbPointer',
          `${string(value.namespace)}, ${this.#new('types.ObjectId', `"${value.hex}"`)}`,
        );
      case 'minKey':
        return this.#new('types.MinKey', '');
      case 'maxKey':
        return this.#new('types.MaxKey', '');
      case 'undefined':
        return this.#new('BsonUndefined', '');
    }
  }

  #new(name: string, args: string): string {
    return `new ${this.use(`org.bson.${name}`)}(${args})`;
  }
}

function modifiers({ query, aggregation, deadlineMs }: CodeRequest, java: JavaValues): string[] {
  const { hint, comment, collation } = query ?? aggregation;
  return [
    query?.projection && `.projection(${java.document(query.projection)})`,
    query?.sort && `.sort(${java.document(plainDirections(query.sort))})`,
    query?.skip && `.skip(${query.skip})`,
    query?.limit && `.limit(${query.limit})`,
    aggregation && `.allowDiskUse(${aggregation.allowDiskUse})`,
    aggregation?.let && `.let(${java.document(aggregation.let)})`,
    collation && `.collation(${java.collation(collation)})`,
    hint && (typeof hint === 'string' ? `.hintString(${string(hint)})` : `.hint(${java.document(hint)})`),
    comment && `.comment(${string(comment)})`,
    `.maxTime(${deadlineMs}, ${java.use('java.util.concurrent.TimeUnit')}.MILLISECONDS)`,
  ].filter((call) => typeof call === 'string');
}

export function javaCode(request: CodeRequest, shape: CodeForm): string {
  const { query, aggregation, database, collection } = request;
  const java = new JavaValues();
  const document = java.use('org.bson.Document');
  const result = java.use('org.bson.BsonDocument');
  const subject = query
    ? `${document} filter = ${java.document(query.filter)};`
    : `${java.use('java.util.List')}<${document}> pipeline = ${java.value({ type: 'array', items: aggregation.stages })};`;
  const source = chain('var collection = client', [
    `.getDatabase(${string(database)})`,
    `.getCollection(${string(collection)}, ${result}.class)`,
  ]);
  let code = joinLines(
    subject,
    `${source};`,
    `${chain(`var results = collection.${query ? 'find(filter)' : 'aggregate(pipeline)'}`, modifiers(request, java))};`,
  );
  if (shape === 'program') {
    const json = `var json = ${java.use('org.bson.json.JsonWriterSettings')}.builder().outputMode(${java.use('org.bson.json.JsonMode')}.EXTENDED).build();`;
    const work = joinLines(
      code,
      json,
      `for (${result} document : results) {\n${UNIT}System.out.println(document.toJson(json));\n}`,
    );
    const main = joinLines(
      `String uri = ${java.use('java.util.Objects')}.requireNonNull(System.getenv("${URI_VARIABLE}"), "Set ${URI_VARIABLE} to a connection string.");`,
      `try (var client = ${java.use('com.mongodb.client.MongoClients')}.create(uri)) {\n${indent(work, UNIT)}\n}`,
    );
    code = `public class Main {\n${indent(`public static void main(String[] args) {\n${indent(main, UNIT)}\n}`, UNIT)}\n}`;
  }
  return joinLines(...[...java.imports].sort().map((name) => `import ${name};`), '', code);
}
