// One key of a suggested index. The keys are ordered by their role: equality, then sort, then range.
import { documentOf, intOf, numberOf, stringOf, type BsonDocument, type BsonValue } from '../bson/value';
import type { PlanFinding } from './findings';

export interface IndexKey {
  field: string;
  direction: 1 | -1;
  role: 'equality' | 'sort' | 'range';
}

export interface IndexAdvice {
  collection: string;
  keys: IndexKey[];
  /** A name that no existing index has. */
  name?: string;
  /** The reason why an existing index with these keys does not serve the query. */
  why?: string;
}

/** The filters and the sort that a query, or the first stages of a pipeline, apply to the collection. */
export interface QueryAccess {
  filters: BsonDocument[];
  sort?: BsonDocument;
}

// Up to this many values, the server merges the ranges of an `$in` and keeps the index's order.
const IN_AS_EQUALITY = 200;
const MOST_KEYS = 6;

type FieldCondition = readonly [field: string, role: 'equality' | 'range'];

function testsOfField(field: string, value: BsonValue): FieldCondition[] {
  if (value.type === 'regex')
    return value.pattern.startsWith('^') && !value.flags.includes('i') ? [[field, 'range']] : [];
  if (value.type !== 'object' || !value.fields[0]?.[0].startsWith('$')) return [[field, 'equality']];
  return value.fields.flatMap(([operator, operand]): FieldCondition[] => {
    if (operator === '$eq' || operator === '$all') return [[field, 'equality']];
    if (operator === '$in')
      return [[field, operand.type === 'array' && operand.items.length <= IN_AS_EQUALITY ? 'equality' : 'range']];
    if (operator === '$regex' && operand.type === 'string')
      return operand.value.startsWith('^') ? [[field, 'range']] : [];
    if (operator === '$regex') return testsOfField(field, operand);
    if (operator === '$elemMatch' && operand.type === 'object') {
      return operand.fields[0]?.[0].startsWith('$') ? testsOfField(field, operand) : testsOf(operand, `${field}.`);
    }
    return /^\$(gte?|lte?|ne|nin|exists)$/.test(operator) ? [[field, 'range']] : [];
  });
}

function testsOf(filter: BsonDocument, prefix: string = ''): FieldCondition[] {
  return filter.fields.flatMap(([name, value]) => {
    if (!name.startsWith('$')) return testsOfField(prefix + name, value);
    return name === '$and' && value.type === 'array'
      ? value.items.flatMap((item) => (item.type === 'object' ? testsOf(item, prefix) : []))
      : [];
  });
}

function keysFor({ filters, sort }: QueryAccess): IndexKey[] {
  const tests = filters.flatMap((filter) => testsOf(filter));
  const having = (role: FieldCondition[1]): IndexKey[] =>
    tests.filter((test) => test[1] === role).map(([field]) => ({ field, direction: 1, role }));
  const sortable = sort?.fields.every(([field, order]) => !field.startsWith('$') && numberOf(order) !== undefined)
    ? sort.fields
    : [];
  const sorted = sortable.map(([field, order]): IndexKey => ({
    field,
    direction: (numberOf(order) ?? 1) < 0 ? -1 : 1,
    role: 'sort',
  }));
  const keys = [...having('equality'), ...sorted, ...having('range')];
  return keys.filter(({ field }, index) => keys.findIndex((key) => key.field === field) === index).slice(0, MOST_KEYS);
}

/** An `$or` avoids a scan only when each of its branches has an index, so each branch is advised separately. */
function alternatives(access: QueryAccess): QueryAccess[] {
  const branches = access.filters.flatMap(({ fields }) => fields).find(([name]) => name === '$or')?.[1];
  if (branches?.type !== 'array' || access.filters.some((filter) => testsOf(filter).length > 0)) return [access];
  const split = branches.items.flatMap((item) => (item.type === 'object' ? [{ ...access, filters: [item] }] : []));
  return split.every(({ filters }) => keysFor({ filters }).length > 0) ? split : [access];
}

export function accessOfPipeline(stages: readonly BsonDocument[]): QueryAccess {
  const access: QueryAccess = { filters: [] };
  for (const [operator, value] of stages.flatMap(({ fields }) => fields)) {
    if (operator === '$match' && value.type === 'object') access.filters.push(value);
    else if (operator === '$sort' && value.type === 'object') access.sort = value;
    else break;
  }
  return access;
}

/** `needs` is absent for a view, whose fields need not be those of its collection. */
export function adviseIndexes(
  collection: string,
  access: QueryAccess | undefined,
  findings: readonly PlanFinding[],
): IndexAdvice[] {
  const own =
    access && findings.some(({ wantsIndex }) => wantsIndex)
      ? alternatives(access).map((one) => ({ collection, keys: keysFor(one) }))
      : [];
  const joins = findings.flatMap(({ step: { unindexedJoin: join } }): IndexAdvice[] =>
    join?.field ? [{ collection: join.collection, keys: [{ field: join.field, direction: 1, role: 'equality' }] }] : [],
  );
  return [
    ...new Map(
      [...own, ...joins].filter(({ keys }) => keys.length > 0).map((advice) => [JSON.stringify(advice), advice]),
    ).values(),
  ];
}

export function keyDocument(keys: readonly Pick<IndexKey, 'field' | 'direction'>[]): BsonDocument {
  return documentOf(keys.map(({ field, direction }) => [field, intOf(direction)]));
}

/** Returns true if an existing index starts with these keys. An index serves its reverse order as well. */
export function startsWithKeys(existing: BsonDocument, keys: readonly IndexKey[]): boolean {
  const directions = keys.map(({ field }, index) =>
    existing.fields[index]?.[0] === field ? numberOf(existing.fields[index][1]) : undefined,
  );
  const turns = keys.flatMap(({ role, direction }, index) =>
    role === 'sort' ? Math.sign(directions[index] ?? 0) * direction : [],
  );
  return directions.every((direction) => direction !== undefined) && new Set(turns).size <= 1;
}

export function adviceSpec({ keys, name = '' }: IndexAdvice, collation: BsonDocument | undefined): BsonDocument {
  return documentOf([
    ['key', keyDocument(keys)],
    ['name', stringOf(name)],
    ...(collation ? [['collation', collation] as const] : []),
  ]);
}
