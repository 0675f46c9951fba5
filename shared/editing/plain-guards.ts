// Some servers cannot evaluate `$expr`. This file gives them the same guards, as far as a plain filter can express
// them.
import { arrayOf, documentOf, numberOf, single, textOf, type BsonDocument, type BsonValue } from '../bson/value';
import { isAddressable } from '../query/clauses';

function operandOf(value: BsonValue | undefined, operator: string): BsonValue | undefined {
  return value?.type === 'object' && value.fields[0]?.[0] === operator ? value.fields[0][1] : undefined;
}

function argumentsOf(value: BsonValue | undefined, operator: string): readonly BsonValue[] {
  const operand = operandOf(value, operator);
  return operand?.type === 'array' ? operand.items : [];
}

function pathOf(expression: BsonValue | undefined): string | undefined {
  const [array, index] = argumentsOf(expression, '$arrayElemAt');
  const parent = array && pathOf(array);
  return parent ? `${parent}.${numberOf(index)}` : /^\$([^$].*)$/s.exec(textOf(expression) ?? '')?.[1];
}

function clausesOf(guard: BsonValue): BsonDocument[] {
  const sides = argumentsOf(guard, '$eq');
  const compared = argumentsOf(sides[0], '$cmp');
  const [left, right] = compared.length > 0 ? compared : sides;
  if (!right) return argumentsOf(guard, '$and').flatMap(clausesOf);
  const value = operandOf(right, '$literal') ?? right;
  if (textOf(left) === '$$ROOT' && value.type === 'object')
    return value.fields
      .filter(([name]) => isAddressable([name]))
      .map(([name, inner]) => single(name, single('$eq', inner)));
  const path = pathOf(left);
  const typed = pathOf(operandOf(left, '$type'));
  if (path) return [single(path, single('$eq', value))];
  return typed
    ? [
        single(
          typed,
          textOf(value) === 'missing' ? single('$exists', { type: 'bool', value: false }) : single('$type', value),
        ),
      ]
    : [];
}

export function withPlainGuards({ fields }: BsonDocument): BsonDocument {
  const clauses = fields.flatMap(([name, value]) => (name === '$expr' ? clausesOf(value) : []));
  return documentOf([
    ...fields.filter(([name]) => name !== '$expr'),
    ...(clauses.length > 0 ? single('$and', arrayOf(clauses)).fields : []),
  ]);
}
