import { toHex } from '../bson/bytes';
import { USUAL_NAN_BITS } from '../bson/decode';
import { decimalHasText, formatDecimal, formatDouble } from '../bson/scalars';
import type { BsonDocument, BsonOf, BsonValue } from '../bson/value';
import { hex, indent, joinLines, formatList, stringLiteral, unicodeEscape } from './layout';
import { URI_VARIABLE, type CodeRequest, type CodeForm } from './request';
import { collationSettings, dateParts, plainDirections } from './values';

const style = { unit: '\t', trailingComma: true };

/**
 * Go has no literal for an ObjectId or a decimal. Their text has been checked, so the parsers' errors can be dropped.
 */
const helpers = {
  objectID: 'objectID := func(hex string) bson.ObjectID {\n\tid, _ := bson.ObjectIDFromHex(hex)\n\treturn id\n}',
  decimal:
    'decimal := func(text string) bson.Decimal128 {\n\tvalue, _ := bson.ParseDecimal128(text)\n\treturn value\n}',
};

export function goString(text: string): string {
  return stringLiteral(text, (code) =>
    code >= 0xdc80 && code <= 0xdcff ? `\\x${hex(code - 0xdc00, 2)}` : unicodeEscape(code),
  );
}

export class GoValues {
  readonly used: Set<keyof typeof helpers | 'math'> = new Set();

  /** Returns the local functions that the values written so far call. */
  helpers(): string[] {
    return (['objectID', 'decimal'] as const)
      .filter((helper) => this.used.has(helper))
      .map((helper) => helpers[helper]);
  }

  document({ fields }: BsonDocument, type: string = 'bson.D'): string {
    return formatList(
      `${type}{`,
      fields.map(([name, value]) => `{Key: ${goString(name)}, Value: ${this.value(value)}}`),
      '}',
      style,
    );
  }

  value(value: BsonValue): string {
    switch (value.type) {
      case 'object':
        return this.document(value);
      case 'array':
        return formatList(
          'bson.A{',
          value.items.map((item) => this.value(item)),
          '}',
          style,
        );
      case 'string':
        return goString(value.value);
      case 'bool':
        return String(value.value);
      case 'null':
        return 'nil';
      case 'int':
        return `int32(${value.value})`;
      case 'long':
        return `int64(${value.value})`;
      case 'double':
        return this.#double(value);
      case 'decimal': {
        if (decimalHasText(value.bytes)) return this.#call('decimal', formatDecimal(value.bytes));
        const bits = toHex(value.bytes.toReversed());
        return `bson.NewDecimal128(0x${bits.slice(0, 16)}, 0x${bits.slice(16)})`;
      }
      case 'objectId':
        return this.#call('objectID', value.hex);
      case 'date': {
        const parts = dateParts(value.ms);
        return parts
          ? `time.Date(${parts.slice(0, 6).join(', ')}, ${(parts[6] ?? 0) * 1e6}, time.UTC)`
          : `bson.DateTime(${value.ms})`;
      }
      case 'binData':
        return `bson.Binary{Subtype: ${value.subtype}, Data: []byte("${toHex(value.bytes).replace(/../g, '\\x$&')}")}`;
      case 'regex':
        return `bson.Regex{Pattern: ${goString(value.pattern)}, Options: ${goString(value.flags)}}`;
      case 'timestamp':
        return `bson.Timestamp{T: ${value.t}, I: ${value.i}}`;
      case 'javascript':
        return `bson.JavaScript(${goString(value.code)})`;
      case 'javascriptWithScope':
        return `bson.CodeWithScope{Code: ${goString(value.code)}, Scope: ${this.document(value.scope)}}`;
      case 'symbol':
        return `bson.Symbol(${goString(value.value)})`;
      case 'dbPointer':
        return `bson.DBPointer{DB: ${goString(value.namespace)}, Pointer: ${this.#call('objectID', value.hex)}}`;
      case 'minKey':
        return 'bson.MinKey{}';
      case 'maxKey':
        return 'bson.MaxKey{}';
      case 'undefined':
        return 'bson.Undefined{}';
    }
  }

  #call(helper: keyof typeof helpers, text: string): string {
    this.used.add(helper);
    return `${helper}("${text}")`;
  }

  #double({ value, bits }: BsonOf<'double'>): string {
    if (Number.isFinite(value) && !Object.is(value, -0)) return formatDouble(value);
    this.used.add('math');
    // Go's own NaN has other bits than the one that other drivers send.
    if (Number.isNaN(value)) return `math.Float64frombits(0x${(bits ?? USUAL_NAN_BITS).toString(16)})`;
    return value === 0 ? 'math.Copysign(0, -1)' : `math.Inf(${Math.sign(value)})`;
  }
}

export function goCollation(settings: BsonDocument): string {
  const fields = collationSettings(settings).map(
    ([name, value]) =>
      `${name.charAt(0).toUpperCase()}${name.slice(1)}: ${typeof value === 'string' ? goString(value) : value}`,
  );
  return `&options.Collation{${fields.join(', ')}}`;
}

function setters({ query, aggregation }: CodeRequest, go: GoValues): string[] {
  const { hint, comment, collation: settings } = query ?? aggregation;
  return [
    query?.projection && `SetProjection(${go.document(query.projection)})`,
    query?.sort && `SetSort(${go.document(plainDirections(query.sort))})`,
    query?.skip && `SetSkip(${query.skip})`,
    query?.limit && `SetLimit(${query.limit})`,
    aggregation && `SetAllowDiskUse(${aggregation.allowDiskUse})`,
    aggregation?.let && `SetLet(${go.document(aggregation.let)})`,
    settings && `SetCollation(${goCollation(settings)})`,
    hint && `SetHint(${typeof hint === 'string' ? goString(hint) : go.document(hint)})`,
    comment && `SetComment(${goString(comment)})`,
  ].filter((setter) => typeof setter === 'string');
}

const RETURN_ERROR = 'if err != nil {\n\treturn err\n}';

export function goCode(request: CodeRequest, shape: CodeForm): string {
  const { query, aggregation, database, collection, deadlineMs } = request;
  const go = new GoValues();
  const [name, method] = query ? ['filter', 'Find'] : ['pipeline', 'Aggregate'];
  const subject = query
    ? go.document(query.filter)
    : formatList(
        'mongo.Pipeline{',
        aggregation.stages.map((stage) => go.document(stage, '')),
        '}',
        style,
      );
  const options = setters(request, go)
    .map((setter) => `.\n${indent(setter, '\t')}`)
    .join('');
  const body = joinLines(
    ...go.helpers(),
    `${name} := ${subject}`,
    options !== '' && `opts := options.${method}()${options}`,
    '',
    `ctx, cancel := context.WithTimeout(context.Background(), ${deadlineMs % 1000 === 0 ? `${deadlineMs / 1000}*time.Second` : `${deadlineMs}*time.Millisecond`})`,
    'defer cancel()',
    `collection := client.Database(${goString(database)}).Collection(${goString(collection)})`,
    `cursor, err := collection.${method}(ctx, ${name}${options && ', opts'})`,
    RETURN_ERROR,
    'defer cursor.Close(ctx)',
  );
  if (shape === 'snippet') return body;
  const standard = ['context', 'errors', 'fmt', 'log', ...(go.used.has('math') ? ['math'] : []), 'os', 'time'];
  const driver = ['bson', 'mongo', 'mongo/options'].map((path) => `go.mongodb.org/mongo-driver/v2/${path}`);
  const run = joinLines(
    `uri := os.Getenv("${URI_VARIABLE}")`,
    `if uri == "" {\n\treturn errors.New("set ${URI_VARIABLE} to a connection string")\n}`,
    'client, err := mongo.Connect(options.Client().ApplyURI(uri))',
    RETURN_ERROR,
    'defer client.Disconnect(context.Background())',
    '',
    body,
    'for cursor.Next(ctx) {',
    indent(
      joinLines(
        'text, err := bson.MarshalExtJSON(cursor.Current, true, false)',
        RETURN_ERROR,
        'fmt.Println(string(text))',
      ),
      '\t',
    ),
    '}',
    'return cursor.Err()',
  );
  return joinLines(
    'package main\n',
    `import (\n${[standard, driver].map((paths) => paths.map((path) => `\t"${path}"\n`).join('')).join('\n')})\n`,
    'func main() {\n\tif err := run(); err != nil {\n\t\tlog.Fatal(err)\n\t}\n}\n',
    `func run() error {\n${indent(run, '\t')}\n}`,
  );
}
