// A likely reason why a stage fails or yields nothing, worked out from the fields that reach it.
import { fieldOf, isNumeric, typeLabels, type BsonDocument, type BsonType, type BsonValue } from '../bson/value';
import type { SampledField } from '../query/fields';
import { quote } from '../syntax/print';

export interface StageWarning {
  text: string;
  /** The warning is worth showing even when the stage yields documents. */
  always: boolean;
}

type Fields = readonly SampledField[];

const COMPARISONS = /^\$(eq|gt|gte|lt|lte|in|all)$/;
const EXPRESSION_STAGES =
  /^\$(group|set|addFields|project|sortByCount|unwind|bucket|bucketAuto|replaceRoot|replaceWith|redact)$/;
/** Under these keys, a string is a name or a setting and not an expression. */
const PLAIN_KEYS =
  /^(\$literal|\$meta|\$getField|field|as|includeArrayIndex|default|unit|format|timezone|to|granularity|regex|sortBy)$/;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min((row[j] ?? 0) + Number(a[i] !== b[j]), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    row = next;
  }
  return row[b.length] ?? 0;
}

function lookUp(fields: Fields, path: string): SampledField | undefined {
  const withoutIndexes = path.replace(/\.\d+(?=\.|$)/g, '');
  return fields.find((field) => field.path === path || field.path === withoutIndexes);
}

function unknownField(
  fields: Fields,
  path: string,
  always: boolean,
  where: string = 'that reaches this stage',
): StageWarning[] {
  if (fields.length === 0 || path === '' || path.length > 200 || lookUp(fields, path)) return [];
  const near = ({ path: other }: SampledField): boolean =>
    other.endsWith(`.${path}`) ||
    (Math.abs(other.length - path.length) <= 2 &&
      editDistance(other.toLowerCase(), path.toLowerCase()) <= Math.min(2, path.length / 3));
  const meant = fields.find(near)?.path;
  return [
    { always, text: `No sampled document ${where} has the field ${path}.${meant ? ` Did you mean ${meant}?` : ''}` },
  ];
}

function comparable(types: readonly BsonType[], type: BsonType): boolean {
  return types.some((other) => other === type || (isNumeric(other) && isNumeric(type)));
}

function valueTypes({ types }: SampledField): BsonType[] {
  return types.filter((type) => type !== 'null' && type !== 'array');
}

function comparison(field: SampledField, value: BsonValue, fields: Fields): StageWarning[] {
  const types = valueTypes(field);
  const [stored] = types;
  const text = value.type === 'string' ? value.value : undefined;
  if (text?.startsWith('$') && (text.startsWith('$$') || lookUp(fields, text.slice(1)))) {
    return [
      {
        always: true,
        text: `${quote(text)} is compared as text here. To compare with a field or variable, use $expr.`,
      },
    ];
  }
  if (stored && !comparable(types, value.type) && !['null', 'array', 'regex'].includes(value.type)) {
    const spelling =
      text && { objectId: `ObjectId(${quote(text)})`, date: `ISODate(${quote(text)})` }[stored as string];
    const advice = spelling
      ? ` Write ${spelling}.`
      : text !== undefined && isNumeric(stored)
        ? ' Leave out the quotes.'
        : '';
    return [
      {
        always: true,
        text: `${field.path} holds ${typeLabels[stored]} values, but is compared with a value of type ${typeLabels[value.type]}.${advice}`,
      },
    ];
  }
  const otherCase =
    text &&
    !field.values.includes(quote(text)) &&
    field.values.find((seen) => seen.toLowerCase() === quote(text).toLowerCase());
  return otherCase
    ? [{ always: false, text: `${field.path} has the value ${otherCase}. Comparing text is case-sensitive.` }]
    : [];
}

function inFilter(filter: BsonDocument, fields: Fields, prefix: string = ''): StageWarning[] {
  return filter.fields.flatMap(([name, value]): StageWarning[] => {
    if (name === '$expr') return inExpression(value, fields);
    if (name.startsWith('$'))
      return value.type === 'array'
        ? value.items.flatMap((item) => (item.type === 'object' ? inFilter(item, fields, prefix) : []))
        : [];
    const field = lookUp(fields, prefix + name);
    if (!field) return unknownField(fields, prefix + name, false);
    const [firstKey = ''] = (value.type === 'object' && value.fields[0]) || [];
    if (COMPARISONS.test(`$${firstKey}`) || firstKey === 'ne')
      return [{ always: true, text: `${firstKey} is missing its $. Write $${firstKey}.` }];
    if (value.type !== 'object' || !firstKey.startsWith('$')) return comparison(field, value, fields);
    return value.fields.flatMap(([operator, operand]) => {
      if (operator === '$elemMatch' && operand.type === 'object') return inFilter(operand, fields, `${field.path}.`);
      const operands = !COMPARISONS.test(operator) ? [] : operand.type === 'array' ? operand.items : [operand];
      return operands.slice(0, 5).flatMap((item) => comparison(field, item, fields));
    });
  });
}

function inExpression(value: BsonValue, fields: Fields): StageWarning[] {
  if (value.type === 'array') return value.items.flatMap((item) => inExpression(item, fields));
  if (value.type === 'object')
    return value.fields.flatMap(([name, inner]) => (PLAIN_KEYS.test(name) ? [] : inExpression(inner, fields)));
  if (value.type !== 'string' || value.value.startsWith('$$')) return [];
  if (value.value.startsWith('$')) return unknownField(fields, value.value.slice(1), true);
  if (!lookUp(fields, value.value)) return [];
  return [
    {
      always: true,
      text: `${quote(value.value)} is plain text here. For the field, add a $: ${quote(`$${value.value}`)}.`,
    },
  ];
}

function textIn(value: BsonValue, name: string): string {
  const found = value.type === 'object' ? fieldOf(value, name) : value;
  return found?.type === 'string' ? found.value : '';
}

function inLookup(value: BsonValue, fields: Fields, foreign: Fields | undefined): StageWarning[] {
  const [from = '', localName = '', foreignName = ''] = ['from', 'localField', 'foreignField'].map((name) =>
    textIn(value, name),
  );
  const dollar = [localName, foreignName].find((name) => name.startsWith('$'));
  if (dollar) return [{ always: true, text: `In $lookup a field is named without the $: ${quote(dollar.slice(1))}.` }];
  if (foreign?.length === 0) return [{ always: true, text: `${from} has no documents. Check its name.` }];
  const local = lookUp(fields, localName);
  const other = lookUp(foreign ?? [], foreignName);
  const [mine = [], theirs = []] = [local, other].map((field) => field && valueTypes(field));
  if (mine[0] && theirs[0] && !mine.some((type) => comparable(theirs, type))) {
    return [
      {
        always: true,
        text: `${localName} holds ${typeLabels[mine[0]]} values and ${from}.${foreignName} holds ${typeLabels[theirs[0]]} values, so nothing joins.`,
      },
    ];
  }
  return [...unknownField(fields, localName, true), ...unknownField(foreign ?? [], foreignName, true, `of ${from}`)];
}

function inUnwind(value: BsonValue, fields: Fields): StageWarning[] {
  const field = lookUp(fields, textIn(value, 'path').slice(1));
  if (field?.types.join() !== 'array') return [];
  return [
    {
      always: false,
      text: `${field.path} is an empty array in every sampled document. If a $lookup fills it, that found no match.`,
    },
  ];
}

/** `foreign` are the fields of the collection that a `$lookup` joins. */
export function diagnoseStage(operator: string, value: BsonValue, fields: Fields, foreign?: Fields): StageWarning[] {
  const object = value.type === 'object' ? value : undefined;
  const warnings = [
    ...(operator === '$match' && object ? inFilter(object, fields) : []),
    ...(operator === '$lookup' ? inLookup(value, fields, foreign) : []),
    ...(operator === '$unwind' ? inUnwind(value, fields) : []),
    ...(operator === '$sort' && object
      ? object.fields.flatMap(([name, order]) => (order.type === 'object' ? [] : unknownField(fields, name, true)))
      : []),
    ...(EXPRESSION_STAGES.test(operator) ? inExpression(value, fields) : []),
  ];
  return [...new Map(warnings.map((warning) => [warning.text, warning])).values()];
}
