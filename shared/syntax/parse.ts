// This file turns a syntax tree into a value. Shell syntax and Extended JSON may be mixed freely.
import type {
  AnyNode,
  BinaryExpression,
  CallExpression,
  Literal,
  NewExpression,
  ObjectExpression,
  Property,
} from 'acorn';
import { fitsBits, regexOf } from '../bson/scalars';
import { isEncodable } from '../bson/utf8';
import {
  arrayOf,
  documentOf,
  intOf,
  numberOf,
  stringOf,
  type BsonDocument,
  type BsonField,
  type BsonValue,
} from '../bson/value';
import { limits } from '../limits';
import { constructors, type Argument } from './constructors';
import { unwrapExtendedJson } from './extended-json';
import { parseTree, SyntaxProblem, tooDeep, type TextRange } from './tree';

export interface ParseOptions {
  /** In a query a repeated name is a mistake; a stored document may really have one. */
  refuseRepeats?: boolean;
  /** `Date()` and `ObjectId()` do not read the clock, so that one text always gives one value. */
  timeless?: boolean;
}

const constants = new Map<string, BsonValue>([
  ['undefined', { type: 'undefined' }],
  ['NaN', { type: 'double', value: NaN }],
  ['Infinity', { type: 'double', value: Infinity }],
  ['MinKey', { type: 'minKey' }],
  ['MaxKey', { type: 'maxKey' }],
]);

function withErrorsAt<T>(span: TextRange, build: () => T): T {
  try {
    return build();
  } catch (error) {
    throw error instanceof RangeError ? new SyntaxProblem(error.message, span) : error;
  }
}

function checkedText(text: string, span: TextRange): string {
  if (!isEncodable(text)) throw new SyntaxProblem('This text holds half of a surrogate pair.', span);
  return text;
}

function integer(value: bigint): BsonValue {
  if (fitsBits(value, 32)) return intOf(Number(value));
  return fitsBits(value, 64) ? { type: 'long', value } : { type: 'double', value: Number(value) };
}

function readNumber(node: Literal, sign: 1 | -1): BsonValue {
  const raw = (node.raw ?? '').replaceAll('_', '');
  if (/^0\d/.test(raw)) throw new SyntaxProblem('A number cannot start with 0. Put it in quotes if it is text.', node);
  if (node.bigint !== undefined) {
    const value = BigInt(node.bigint) * BigInt(sign);
    if (!fitsBits(value, 64)) throw new SyntaxProblem('This does not fit in a 64-bit integer.', node);
    return { type: 'long', value };
  }
  const value = sign * Number(node.value);
  if (!Number.isFinite(value)) throw new SyntaxProblem('This is too large for a double.', node);
  const whole = /^(\d+|0[box].*)$/i.test(raw) && !Object.is(value, -0);
  return whole ? integer(BigInt(raw) * BigInt(sign)) : { type: 'double', value };
}

function isNumberLiteral(node: AnyNode): node is Literal {
  return node.type === 'Literal' && (typeof node.value === 'number' || node.bigint !== undefined);
}

function readLiteral(node: Literal): BsonValue {
  const { regex, value } = node;
  if (regex) return withErrorsAt(node, () => regexOf(regex.pattern, regex.flags));
  if (typeof value === 'string') return stringOf(checkedText(value, node));
  if (typeof value === 'boolean') return { type: 'bool', value };
  return value === null ? { type: 'null' } : readNumber(node, 1);
}

function calculate(operator: string, left: BsonValue, right: BsonValue, span: TextRange): BsonValue {
  const a = numberOf(left);
  const b = numberOf(right);
  const result =
    a === undefined || b === undefined ? undefined : { '+': a + b, '-': a - b, '*': a * b, '/': a / b }[operator];
  if (result === undefined) {
    throw new SyntaxProblem(
      'Only + - * and / between numbers are worked out here. To compare, write { $gt: 5 }.',
      span,
    );
  }
  if (left.type === 'double' || right.type === 'double' || !Number.isInteger(result))
    return { type: 'double', value: result };
  if (![a, b, result].every(Number.isSafeInteger))
    throw new SyntaxProblem('These numbers are too large to work out exactly.', span);
  return integer(BigInt(result));
}

export function propertyName({ key, computed }: Property): string {
  let name: string | undefined;
  if (key.type === 'Identifier' && !computed) name = key.name;
  else if (key.type === 'Literal' && !key.regex) name = typeof key.value === 'string' ? key.value : key.raw;
  if (name === undefined) throw new SyntaxProblem('A field name is a word or a string in quotes.', key);
  if (name.includes('\0')) throw new SyntaxProblem('A field name cannot hold a NUL character.', key);
  return checkedText(name, key);
}

function calleeName(node: AnyNode): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' || node.computed) return '';
  return `${calleeName(node.object)}.${calleeName(node.property)}`;
}

function digitsOf(node: AnyNode): string | undefined {
  if (isNumberLiteral(node)) return node.raw?.replaceAll('_', '');
  if (node.type !== 'UnaryExpression' || !isNumberLiteral(node.argument)) return undefined;
  return node.operator + (digitsOf(node.argument) ?? '');
}

class Reader {
  constructor(private readonly options: ParseOptions) {}

  read(node: AnyNode, depth: number): BsonValue {
    if (depth > limits.depth) throw tooDeep({ start: node.start, end: node.start + 1 });
    switch (node.type) {
      case 'Literal':
        return readLiteral(node);
      case 'ObjectExpression':
        return this.#object(node, depth);
      case 'ArrayExpression':
        return arrayOf(
          node.elements.map((element) => {
            if (!element) throw new SyntaxProblem('This array has two commas in a row.', node);
            return this.read(element, depth + 1);
          }),
        );
      case 'CallExpression':
      case 'NewExpression':
        return this.#call(node, depth);
      case 'ParenthesizedExpression':
        return this.read(node.expression, depth + 1);
      case 'BinaryExpression':
        return this.#arithmetic(node, depth);
      case 'UnaryExpression': {
        if (node.operator !== '-' && node.operator !== '+') break;
        const sign = node.operator === '-' ? -1 : 1;
        if (isNumberLiteral(node.argument)) return readNumber(node.argument, sign);
        return calculate('*', intOf(sign), this.read(node.argument, depth + 1), node);
      }
      case 'TemplateLiteral':
        if (node.expressions.length > 0) break;
        return stringOf(checkedText(node.quasis[0]?.value.cooked ?? '', node));
      case 'Identifier': {
        const constant = constants.get(node.name);
        if (constant) return constant;
        throw new SyntaxProblem(`${node.name} is not a value. If it is text, put it in quotes: "${node.name}".`, node);
      }
      default:
        break;
    }
    throw new SyntaxProblem('Expected a value. Sextant reads data and does not run JavaScript.', node);
  }

  #arithmetic(node: BinaryExpression, depth: number): BsonValue {
    return calculate(node.operator, this.read(node.left, depth + 1), this.read(node.right, depth + 1), node);
  }

  #object(node: ObjectExpression, depth: number): BsonValue {
    const seen = new Set<string>();
    let literal = false;
    const fields: BsonField[] = [];
    for (const property of node.properties) {
      if (property.type !== 'Property' || property.method || property.kind !== 'init') {
        throw new SyntaxProblem('Expected a field and its value.', property);
      }
      const name = propertyName(property);
      if (property.shorthand) throw new SyntaxProblem(`${name} needs a colon and a value.`, property);
      if (this.options.refuseRepeats && seen.has(name)) {
        throw new SyntaxProblem(
          `${name} appears twice in one document. In a filter, two conditions on a field go under one name, or in $and.`,
          property.key,
        );
      }
      seen.add(name);
      // Brackets mark a name as data, which is how a stored field called `$oid` is written.
      literal ||= property.computed;
      fields.push([name, this.read(property.value, depth + 1)]);
    }
    return literal ? documentOf(fields) : withErrorsAt(node, () => unwrapExtendedJson(documentOf(fields)));
  }

  #call(node: CallExpression | NewExpression, depth: number): BsonValue {
    const name = calleeName(node.callee);
    const constructor = constructors.get(name);
    if (!constructor) {
      const meant = [...constructors.keys()].find((known) => known.toLowerCase() === name.toLowerCase());
      const advice = meant ? `Did you mean ${meant}?` : 'Sextant reads data and does not run JavaScript.';
      throw new SyntaxProblem(`${name || 'This'} is not a BSON type. ${advice}`, node.callee);
    }
    const extra = node.arguments[constructor.mostArguments];
    if (extra) throw new SyntaxProblem(`${name} does not take this many arguments.`, extra);
    const args = node.arguments.map((arg): Argument => ({ value: this.read(arg, depth + 1), digits: digitsOf(arg) }));
    const value = withErrorsAt(node, () => constructor.build(args));
    return this.options.timeless && args.length === 0 ? { type: 'javascript', code: name } : value;
  }
}

export function readValue(node: AnyNode, options: ParseOptions = {}): BsonValue {
  return new Reader(options).read(node, 0);
}

export function parseValue(text: string, options: ParseOptions = {}): BsonValue {
  return readValue(parseTree(text).root, options);
}

export function parseDocument(text: string, options: ParseOptions = {}): BsonDocument {
  const value = parseValue(text, options);
  if (value.type !== 'object') {
    throw new SyntaxProblem('Expected a document, such as { field: value }.', { start: 0, end: text.length });
  }
  return value;
}
