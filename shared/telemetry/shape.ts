// A command's shape is the command without its values. This file takes a driver's objects and parsed Extended JSON
// alike.
import { limits } from '../limits';
import type { CommandFacts } from './records';
import { withoutCredentials } from './redact';

type Fields = Record<string, unknown>;

/** `filter` hides every value. `keys` keeps a sort's or projection's 1, 0 and -1, and `expression` keeps those and `$field`. */
type Context = 'filter' | 'keys' | 'expression';

export const HIDDEN = '"?"';
const DEEPEST = 16;
const SECRET_NAME = /pwd|passw|secret|token|api_?key|credential/i;
const SECRET_COMMAND = /^(authenticate|sasl|getnonce|(create|update)User|copydb)/i;
const WRAPPER = /^\$(oid|date|number\w+|binary|uuid|regularExpression|timestamp|symbol|code|minKey|maxKey|undefined)$/;
/** The values of these keys are names of fields, collections or types, so a shape keeps them. */
const NAMING = new Set([
  'from',
  'as',
  'localField',
  'foreignField',
  'coll',
  'into',
  '$count',
  '$unset',
  '$out',
  '$unionWith',
]);
const JOINING = new Set(['$lookup', '$graphLookup', '$unionWith', '$merge', '$out']);
const STRUCTURAL = new Set(['$exists', '$type', '$options']);
const LITERAL = new Set(['$match', '$literal', '$limit', '$skip', '$documents', '$search', '$vectorSearch', 'query']);
const plainName = /^[A-Za-z_$][\w$]*$/;

function isDocument(value: object): boolean {
  if (value instanceof Map) return true;
  if ('_bsontype' in value || value instanceof Date || value instanceof RegExp || ArrayBuffer.isView(value))
    return false;
  for (const name in value) return name[0] !== '$' || !WRAPPER.test(name);
  return true;
}

function scalarText(value: unknown): string {
  if (value instanceof Date) return `new Date(${value.getTime()})`;
  if (value instanceof RegExp)
    return `BSONRegExp(${JSON.stringify(value.source)}, "${value.flags.replace(/[^imsux]/g, '')}")`;
  if (typeof value === 'bigint') return `Long("${value}")`;
  if (ArrayBuffer.isView(value)) return HIDDEN;
  const typed = value as { toExtendedJSON?: (options: object) => unknown } | null | undefined;
  return (
    JSON.stringify(
      typeof value === 'string'
        ? value.slice(0, limits.shapeChars)
        : (typed?.toExtendedJSON?.({ relaxed: true }) ?? value),
    ) ?? 'null'
  );
}

function textOf(value: unknown, context: Context, values: boolean, depth: number, parent: string = ''): string {
  if (depth > DEEPEST) return HIDDEN;
  if (Array.isArray(value)) {
    let text = '';
    let last = '';
    // However long a list of values is, it has one shape.
    for (const item of value.length > limits.shapeChars ? value.slice(0, limits.shapeChars) : value) {
      const piece = textOf(item, context, values, depth + 1);
      if (values || context === 'expression' || piece !== last) text += text ? `, ${piece}` : piece;
      if (text.length > limits.shapeChars) break;
      last = piece;
    }
    return `[${text}]`;
  }
  if (typeof value !== 'object' || value === null || !isDocument(value)) {
    if (context === 'filter' && !values) return HIDDEN;
    const text = scalarText(value).replace(/^\{"\$number(?:Int|Long)":"(-?[01])"\}$/, '$1');
    return values || /^(-?1|0|true|false)$/.test(text) || (context === 'expression' && /^"\$[$A-Za-z_]/.test(text))
      ? text
      : HIDDEN;
  }
  let text = '';
  for (const [name, inner] of value instanceof Map ? (value as Map<string, unknown>) : Object.entries(value)) {
    const names =
      STRUCTURAL.has(name) ||
      (context === 'expression' && (name[0] === '$' || JOINING.has(parent)) && NAMING.has(name));
    const within = name === '$expr' ? 'expression' : LITERAL.has(name) ? 'filter' : context;
    const shown = (values && !SECRET_NAME.test(name)) || (names && typeof inner !== 'object');
    text += `${text ? ', ' : ''}${plainName.test(name) ? name : JSON.stringify(name)}: ${textOf(inner, within, shown, depth + 1, name)}`;
    if (text.length > limits.shapeChars) break;
  }
  return text ? `{ ${text} }` : '{}';
}

function fieldIn(value: unknown, name: string): unknown {
  return value instanceof Map ? value.get(name) : (value as Fields | null | undefined)?.[name];
}

function filterOf(name: string, command: Fields): unknown {
  const statements = command.updates ?? command.deletes;
  if (Array.isArray(statements)) return fieldIn(statements[0], 'q');
  return name === 'find' ? (command.filter ?? {}) : command.query;
}

function callOf(name: string, command: Fields, values: boolean): string {
  const subject = name === 'aggregate' ? command.pipeline : filterOf(name, command);
  if (subject === undefined) return `${name}()`;
  const call = `${name}(${textOf(subject, name === 'aggregate' ? 'expression' : 'filter', values, 0)})`;
  return (command.sort ? `${call}.sort(${textOf(command.sort, 'keys', values, 0)})` : call).slice(0, limits.shapeChars);
}

export function describeCommand(name: string, database: string, command: Fields, values: boolean): CommandFacts {
  const secret = name !== 'find' && SECRET_COMMAND.test(name);
  const collection = name === 'getMore' ? command.collection : command[name];
  const namespace =
    typeof collection === 'string' && !secret && !/(User|Role|FailPoint)s?(Info)?$/.test(name)
      ? `${database}.${collection}`
      : database;
  const facts: CommandFacts = { name, namespace, shape: secret ? `${name}()` : callOf(name, command, false) };
  if (values && !secret) facts.values = withoutCredentials(callOf(name, command, true));
  return facts;
}
