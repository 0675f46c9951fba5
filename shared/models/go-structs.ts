import type { BsonType } from '../bson/value';
import { goString } from '../codegen/go';
import { countOf, isOptional, typesOf, type FieldSummary } from '../schema/shape';
import { UniqueNames, pascalCase, singular } from './names';
import { isDictionary } from './request';

export interface GoField {
  /** The field's path, as a query names it. */
  path: string;
  /** The names of the Go fields that lead to this one, joined together. */
  identifier: string;
  /** The type of one value, without a pointer. For an array, this is the type of an element. */
  valueType: string;
}

const scalarTypes: Readonly<Partial<Record<BsonType, string>>> = {
  string: 'string',
  int: 'int32',
  long: 'int64',
  double: 'float64',
  bool: 'bool',
  date: 'time.Time',
  objectId: 'bson.ObjectID',
  decimal: 'bson.Decimal128',
  binData: 'bson.Binary',
  regex: 'bson.Regex',
  timestamp: 'bson.Timestamp',
  javascript: 'bson.JavaScript',
  symbol: 'bson.Symbol',
};

/** Aligns the rows in columns, as gofmt does. */
export function alignColumns(rows: readonly (readonly string[])[]): string {
  const width = (text: string = ''): number => Array.from(text).length;
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => width(row[column]))));
  return rows
    .map(
      (row) =>
        `\t${row
          .map((cell, column) => cell + ' '.repeat((widths[column] ?? 0) - width(cell)))
          .join(' ')
          .trimEnd()}`,
    )
    .join('\n');
}

function tag(text: string): string {
  const content = `bson:${goString(text)}`;
  return content.includes('`') ? goString(content) : `\`${content}\``;
}

/** Declares the Go structs for a document and for the documents inside it. */
export class GoStructs {
  readonly declarations: string[] = [];
  readonly structNames: string[] = [];
  readonly fields: GoField[] = [];
  /** The type of the top-level field `ID`, if there is one. */
  idType: string | undefined;

  constructor(
    private readonly names: UniqueNames,
    /** The type that remembers what a struct was loaded from. */
    private readonly originType: string,
    name: string,
    root: FieldSummary,
    summary: string,
  ) {
    this.#declare(name, root, undefined, summary);
  }

  #declare(name: string, shape: FieldSummary, parent: GoField | undefined, summary: string): void {
    const position = this.declarations.length;
    this.declarations.push('');
    this.structNames.push(name);
    const hasId = !parent && shape.fields.some(([key]) => key === '_id');
    const members = new UniqueNames(['Extra', 'MarshalBSON', 'UnmarshalBSON', ...(hasId ? ['ID'] : [])]);
    const remarks: string[] = [];
    // A tag cannot spell these names, so such fields stay in Extra.
    const rows = shape.fields
      .filter(([key]) => !/^-?$|,|\p{Surrogate}/u.test(key))
      .map(([key, inner]) => {
        const isId = hasId && key === '_id';
        const member = isId ? 'ID' : members.take(pascalCase(key));
        const field: GoField = {
          path: parent ? `${parent.path}.${key}` : key,
          identifier: (parent?.identifier ?? '') + member,
          valueType: 'any',
        };
        this.fields.push(field);
        const optional = isOptional(inner, shape);
        const plain = this.#typeOf(inner, name + member, field);
        const type = plain !== 'any' && (optional || countOf(inner, 'null') > 0) ? `*${plain}` : plain;
        if (isId) this.idType = type;
        const types = typesOf(inner);
        if (types.length > 1)
          remarks.push(
            `// ${member} is stored as ${types.join(' or ')}${plain === 'any' ? '' : `, and a changed value is saved as ${plain}`}.`,
          );
        return [member, type, tag(optional ? `${key},omitempty` : key)];
      });
    this.declarations[position] = [
      `// ${name} ${summary}`,
      ...remarks,
      `type ${name} struct {`,
      ...(rows.length > 0 ? [alignColumns(rows), ''] : []),
      '\t// Extra has the fields that the sample did not show or a tag cannot name.',
      '\tExtra bson.M `bson:",inline"`',
      '',
      `\torigin ${this.originType}`,
      '}',
    ].join('\n');
  }

  #typeOf(shape: FieldSummary, name: string, field: GoField): string {
    const types = typesOf(shape);
    const [type] = types;
    if (types.length === 1 && type === 'array') {
      const item = shape.items ? this.#typeOf(shape.items, singular(name), field) : 'any';
      return `[]${item !== 'any' && shape.items && countOf(shape.items, 'null') > 0 ? '*' : ''}${item}`;
    }
    if (types.length === 1 && type === 'object') {
      if (isDictionary(shape)) {
        field.valueType = 'bson.D';
        return field.valueType;
      }
      field.valueType = this.names.take(name);
      this.#declare(field.valueType, shape, field, `is the content of ${goString(field.path)}.`);
      return field.valueType;
    }
    const only = (...allowed: BsonType[]): boolean => types.length > 1 && types.every((one) => allowed.includes(one));
    const widest = only('int', 'long')
      ? 'long'
      : only('int', 'double')
        ? 'double'
        : types.length === 1
          ? type
          : undefined;
    field.valueType = (widest && scalarTypes[widest]) ?? 'any';
    return field.valueType;
  }
}
