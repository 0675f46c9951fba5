import { isNumeric, type BsonType } from '../bson/value';

interface OperatorInfo {
  label: string;
  takes: 'value' | 'list' | 'text' | 'pattern' | 'flag' | 'type' | 'count' | 'group';
  /** Says which types the operator suits. If this is absent, the operator is offered for every type. */
  fits?: (type: BsonType) => boolean;
}

const ordered = (type: BsonType): boolean =>
  isNumeric(type) || ['string', 'date', 'objectId', 'timestamp'].includes(type);
const text = (type: BsonType): boolean => type === 'string';
const array = (type: BsonType): boolean => type === 'array';

const table = {
  $eq: { label: 'equals', takes: 'value' },
  $ne: { label: 'is not', takes: 'value' },
  contains: { label: 'contains, any case', takes: 'text', fits: text },
  startsWith: { label: 'starts with', takes: 'text', fits: text },
  $regex: { label: 'matches pattern', takes: 'pattern', fits: text },
  $gt: { label: 'is greater than', takes: 'value', fits: ordered },
  $gte: { label: 'is at least', takes: 'value', fits: ordered },
  $lt: { label: 'is less than', takes: 'value', fits: ordered },
  $lte: { label: 'is at most', takes: 'value', fits: ordered },
  $in: { label: 'is one of', takes: 'list' },
  $nin: { label: 'is none of', takes: 'list' },
  $elemMatch: { label: 'has an element', takes: 'group', fits: array },
  $all: { label: 'has all of', takes: 'list', fits: array },
  $size: { label: 'has length', takes: 'count', fits: array },
  $exists: { label: 'exists', takes: 'flag' },
  $type: { label: 'has type', takes: 'type' },
} satisfies Record<string, OperatorInfo>;

/** The builder's operators. Those without a `$` are written as regular expressions. */
export type Operator = keyof typeof table;
export const operators: Readonly<Record<Operator, OperatorInfo>> = table;

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(operators, name);
}

/** Returns the operators that suit a field. A field of unknown type gets every operator. */
export function operatorsFor(types: readonly BsonType[]): Operator[] {
  const known = types.filter((type) => type !== 'null');
  return Object.keys(operators)
    .filter(isOperator)
    .filter((name) => known.length === 0 || known.some(operators[name].fits ?? Boolean));
}
