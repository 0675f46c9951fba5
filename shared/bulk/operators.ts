// This file works out what each update operator makes of one value.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { arrayFrom, documentFrom, toNode, type NodeEntry } from '../bson/splice';
import {
  arrayOf,
  documentOf,
  fieldOf,
  intOf,
  isNumeric,
  numberOf,
  single,
  stringOf,
  typeLabels,
  type BsonField,
  type BsonValue,
} from '../bson/value';
import type { ServerEvaluator } from './server-evaluator';

type FieldValue = BsonNode | undefined;

function call(operator: string, ...values: BsonValue[]): BsonValue {
  return single(operator, arrayOf(values.map((value) => single('$literal', value))));
}

/** An update turns a double into a decimal of 15 digits. The expressions of older servers do so only when told to. */
function arithmetic(operator: string, ...values: BsonValue[]): BsonValue {
  const decimal = values.some(({ type }) => type === 'decimal');
  const operands = values.map((value) =>
    decimal && value.type === 'double' ? single('$toDecimal', value) : single('$literal', value),
  );
  return single(operator, arrayOf(operands));
}

function wrongType(operator: string, { type, name }: BsonNode): RangeError {
  return new RangeError(`${operator} cannot be applied to ${name}, which holds a value of type ${typeLabels[type]}.`);
}

function option(argument: BsonValue, name: string): BsonValue | undefined {
  return argument.type === 'object' ? fieldOf(argument, name) : undefined;
}

function eachOf(argument: BsonValue): readonly BsonValue[] {
  const each = option(argument, '$each');
  return each?.type === 'array' ? each.items : [argument];
}

/** Each key is wrapped in a document, because `$sort` would take an array by its least element and `$push` does not. */
async function sorted(elements: BsonNode[], sortBy: BsonValue, evaluator: ServerEvaluator): Promise<BsonNode[]> {
  const keys: readonly BsonField[] = sortBy.type === 'object' ? sortBy.fields : [['', sortBy]];
  const rows = elements.map((element, place) => {
    const wrapped = keys.map(([path], index): NodeEntry => {
      const key = path === '' ? element : element.type === 'object' ? element.at(path.split('.')) : undefined;
      return [`key${index}`, documentFrom([['v', key ?? toNode({ type: 'null' })]])];
    });
    return documentFrom([...wrapped, ['place', toNode(intOf(place))]]);
  });
  const order = keys.map(([, direction], index): BsonField => [`key${index}`, direction]);
  const found = await evaluator.pipe(rows, [single('$sort', documentOf([...order, ['place', intOf(1)]]))]);
  return found.flatMap((row) => elements[numberOf(valueOf(row.field('place') ?? row)) ?? -1] ?? []);
}

async function pushed(elements: BsonNode[], argument: BsonValue, evaluator: ServerEvaluator): Promise<BsonNode[]> {
  const [position, sortBy, slice] = ['$position', '$sort', '$slice'].map((name) => option(argument, name));
  const all = elements.toSpliced(numberOf(position) ?? Infinity, 0, ...eachOf(argument).map(toNode));
  const ordered = sortBy ? await sorted(all, sortBy, evaluator) : all;
  const count = numberOf(slice) ?? Infinity;
  return count < 0 ? ordered.slice(count) : ordered.slice(0, count);
}

async function withoutEqual(
  elements: BsonNode[],
  values: readonly BsonValue[],
  evaluator: ServerEvaluator,
): Promise<BsonNode[]> {
  const listed = await evaluator.evaluate(
    arrayOf(elements.map((element) => call('$in', valueOf(element), arrayOf(values)))),
  );
  return elements.filter((_, index) => listed?.child(index)?.raw[0] === 0);
}

async function pulled(elements: BsonNode[], condition: BsonValue, evaluator: ServerEvaluator): Promise<BsonNode[]> {
  if (condition.type !== 'object' && condition.type !== 'regex') return withoutEqual(elements, [condition], evaluator);
  const onFields = condition.type === 'object' && !/^\$(?!and$|or$|nor$)/.test(condition.fields[0]?.[0] ?? '');
  // A condition on fields matches only documents, and so does `$elemMatch` over an array of one element.
  const candidates = elements.map((element) =>
    documentFrom([['v', onFields ? arrayFrom(element.type === 'object' ? [element] : []) : element]]),
  );
  const gone = new Set(
    await evaluator.matching(candidates, single('v', onFields ? single('$elemMatch', condition) : condition)),
  );
  return elements.filter((_, index) => !gone.has(index));
}

async function onArray(
  operator: string,
  argument: BsonValue,
  old: FieldValue,
  evaluator: ServerEvaluator,
): Promise<FieldValue> {
  if (old && old.type !== 'array') throw wrongType(operator, old);
  const elements = [...(old?.children() ?? [])];
  if (operator === '$push') return arrayFrom(await pushed(elements, argument, evaluator));
  if (operator === '$addToSet') {
    for (const value of eachOf(argument))
      elements.push(...(await withoutEqual([toNode(value)], elements.map(valueOf), evaluator)));
    return arrayFrom(elements);
  }
  if (!old) return undefined;
  if (operator === '$pop') return arrayFrom(numberOf(argument) === -1 ? elements.slice(1) : elements.slice(0, -1));
  if (operator === '$pull') return arrayFrom(await pulled(elements, argument, evaluator));
  return arrayFrom(await withoutEqual(elements, argument.type === 'array' ? argument.items : [], evaluator));
}

function withBits(argument: BsonValue, old: FieldValue): FieldValue {
  if (old && old.type !== 'int' && old.type !== 'long') throw wrongType('$bit', old);
  const bits = (value: BsonValue): bigint => (value.type === 'int' || value.type === 'long' ? BigInt(value.value) : 0n);
  let result = old ? valueOf(old) : intOf(0);
  for (const [name, operand] of argument.type === 'object' ? argument.fields : []) {
    const a = bits(result);
    const b = bits(operand);
    const value = name === 'and' ? a & b : name === 'or' ? a | b : a ^ b;
    result = result.type === 'long' || operand.type === 'long' ? { type: 'long', value } : intOf(Number(value));
  }
  return toNode(result);
}

/**
 * Returns the field's new value. Undefined stands for an absent field. The caller handles `$rename`, which moves a
 * value.
 */
export async function applyOperator(
  operator: string,
  argument: BsonValue,
  old: FieldValue,
  evaluator: ServerEvaluator,
): Promise<FieldValue> {
  switch (operator) {
    case '$set':
    case '$setOnInsert':
      return toNode(argument);
    case '$unset':
      return undefined;
    case '$currentDate': {
      const kind = option(argument, '$type');
      const timestamp = kind?.type === 'string' && kind.value === 'timestamp';
      return timestamp
        ? toNode({ type: 'timestamp', t: Math.floor(Date.now() / 1000), i: 1 })
        : evaluator.evaluate(stringOf('$$NOW'));
    }
    case '$inc':
    case '$mul':
      if (old && !isNumeric(old.type)) throw wrongType(operator, old);
      if (!old && operator === '$inc') return toNode(argument);
      return evaluator.evaluate(
        arithmetic(operator === '$inc' ? '$add' : '$multiply', old ? valueOf(old) : intOf(0), argument),
      );
    case '$min':
    case '$max': {
      const wins = old && (await evaluator.evaluate(call(operator === '$min' ? '$lt' : '$gt', argument, valueOf(old))));
      return wins?.raw[0] === 0 ? old : toNode(argument);
    }
    case '$bit':
      return withBits(argument, old);
    default:
      return onArray(operator, argument, old, evaluator);
  }
}
