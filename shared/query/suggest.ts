import { typeLabels } from '../bson/value';
import type { CursorContext } from '../syntax/cursor-context';
import { printName, quote } from '../syntax/print';
import type { SampledField } from './fields';

export interface Suggestion {
  label: string;
  kind: 'field' | 'operator' | 'constructor' | 'value';
  detail: string;
  /** The text that replaces the word being typed. The caret lands between `insert` and `after`. */
  insert: string;
  after?: string;
}

export type Suggester = (context: CursorContext, fields: readonly SampledField[]) => Suggestion[];

type Operators = Readonly<Record<string, string>>;

const topOperators: Operators = {
  $and: 'all of these clauses',
  $or: 'any of these clauses',
  $nor: 'none of these clauses',
  $expr: 'an aggregation expression',
  $text: 'search the text index',
  $jsonSchema: 'matches a schema',
};

const fieldOperators: Operators = {
  $eq: 'equals',
  $ne: 'does not equal',
  $gt: 'greater than',
  $gte: 'at least',
  $lt: 'less than',
  $lte: 'at most',
  $in: 'is one of',
  $nin: 'is none of',
  $exists: 'is present',
  $type: 'has a BSON type',
  $regex: 'matches a pattern',
  $options: 'flags for $regex',
  $not: 'negates a condition',
  $all: 'contains all of',
  $elemMatch: 'one element matches',
  $size: 'has this many elements',
  $mod: 'divisor and remainder',
  $geoWithin: 'inside a shape',
  $geoIntersects: 'touches a shape',
  $near: 'nearest to a point',
  $nearSphere: 'nearest on a sphere',
  $bitsAllSet: 'all these bits are 1',
  $bitsAnySet: 'any of these bits is 1',
  $bitsAllClear: 'all these bits are 0',
  $bitsAnyClear: 'any of these bits is 0',
};

const projectionOperators: Operators = {
  $slice: 'part of an array',
  $elemMatch: 'first matching element',
  $meta: 'a search score',
};

const collationOptions: Operators = {
  locale: 'such as "en"',
  strength: '1 ignores accents, 2 case',
  caseLevel: 'compare case at strength 1 or 2',
  caseFirst: '"upper", "lower" or "off"',
  numericOrdering: '"10" sorts after "9"',
  alternate: '"shifted" ignores punctuation',
  backwards: 'accents from the end',
};

export const constructorSuggestions: readonly Suggestion[] = [
  ...['ObjectId', 'ISODate', 'UUID', 'Long', 'Decimal128'].map((label): Suggestion => ({
    label,
    kind: 'constructor',
    detail: '',
    insert: `${label}("`,
    after: '")',
  })),
  ...['true', 'false', 'null'].map((label): Suggestion => ({ label, kind: 'constructor', detail: '', insert: label })),
];

export function operatorSuggestions(operators: Operators): Suggestion[] {
  return Object.entries(operators).map(([label, detail]) => ({
    label,
    kind: 'operator',
    detail,
    insert: `${label}: `,
  }));
}

export function describeTypes(field: SampledField): string {
  return field.types.map((type) => typeLabels[type]).join(', ');
}

export function fieldSuggestions(fields: readonly SampledField[], under: string = ''): Suggestion[] {
  const prefix = under && `${under}.`;
  return fields
    .filter(({ path }) => path.startsWith(prefix))
    .map((field) => {
      const label = field.path.slice(prefix.length);
      return { label, kind: 'field', detail: describeTypes(field), insert: `${printName(label)}: ` };
    });
}

/** Suggests `"$field"` references, for aggregation expressions. */
export function referenceSuggestions(fields: readonly SampledField[]): Suggestion[] {
  return fields.map((field) => {
    const label = `$${field.path}`;
    return { label, kind: 'field', detail: describeTypes(field), insert: quote(label) };
  });
}

export const suggestInFilter: Suggester = ({ expects, path }, fields) => {
  const field = path.filter((name) => !name.startsWith('$')).join('.');
  if (path.includes('$expr'))
    return expects === 'name' ? operatorSuggestions(fieldOperators).slice(0, 7) : referenceSuggestions(fields);
  if (expects === 'value') {
    const values =
      path.at(-1) === '$type'
        ? Object.keys(typeLabels).map(quote)
        : fields.find((known) => known.path === field)?.values;
    const seen = (values ?? []).map((label): Suggestion => ({ label, kind: 'value', detail: '', insert: label }));
    const others = constructorSuggestions.filter(({ label }) => !values?.includes(label));
    // Someone who types `Obj` has an id of their own, so the empty constructor comes before the sampled ones.
    const wanted = others.filter(({ insert }) => values?.[0]?.startsWith(insert));
    return [...wanted, ...seen, ...others.filter((other) => !wanted.includes(other))];
  }
  if (field === '') return [...fieldSuggestions(fields), ...operatorSuggestions(topOperators)];
  return [
    ...(path.includes('$elemMatch') ? fieldSuggestions(fields, field) : []),
    ...operatorSuggestions(fieldOperators),
  ];
};

export const suggestFieldNames: Suggester = ({ expects, path }, fields) =>
  expects === 'name' && path.length === 0 ? fieldSuggestions(fields) : [];

export const suggestInProjection: Suggester = (context, fields) =>
  context.expects === 'name' && context.path.length > 0
    ? operatorSuggestions(projectionOperators)
    : suggestFieldNames(context, fields);

export const suggestInCollation: Suggester = ({ expects }) =>
  expects === 'name' ? operatorSuggestions(collationOptions) : [];

/** In a document, names are not paths: each level offers its own. */
export const suggestInDocument: Suggester = (context, fields) =>
  context.expects === 'value'
    ? suggestInFilter(context, fields)
    : fieldSuggestions(fields, context.path.join('.')).filter(({ label }) => !label.includes('.'));
