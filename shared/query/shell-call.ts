// This file reads a statement pasted from the shell, such as `db.orders.find({…}).sort({…})`.
import type { AnyNode } from 'acorn';
import { propertyName } from '../syntax/parse';
import { parseTree, SyntaxProblem, type TextRange, type SyntaxTree } from '../syntax/tree';
import type { QueryDraft, QueryPart } from './draft';

export interface MethodCall extends TextRange {
  name: string;
  args: AnyNode[];
}

export interface ShellCall extends SyntaxTree {
  collection: string;
  methods: MethodCall[];
}

export function looksLikeShellCall(text: string): boolean {
  return /^(\s|\/\/.*\n|\/\*[^*]*\*\/)*db\s*[.[]/.test(text);
}

function nameOf(node: AnyNode | undefined): string {
  if (node?.type === 'Identifier') return node.name;
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : '';
}

export function parseShellCall(text: string): ShellCall {
  const tree = parseTree(text);
  const methods: MethodCall[] = [];
  const names: string[] = [];
  for (let node: AnyNode = tree.root; node.type !== 'Identifier';) {
    if (node.type === 'MemberExpression') {
      names.unshift(nameOf(node.property));
      node = node.object;
    } else if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
      const { property, object }: { property: AnyNode; object: AnyNode } = node.callee;
      if (nameOf(property) === 'getCollection') names.unshift(nameOf(node.arguments[0]));
      else methods.unshift({ name: nameOf(property), args: node.arguments, start: property.start, end: property.end });
      node = object;
    } else throw new SyntaxProblem('Expected a call such as db.orders.find({}).', node);
  }
  return { ...tree, collection: names.join('.'), methods };
}

/** Text for one collection must never quietly run on another. */
export function checkCollection(call: ShellCall, collection: string): void {
  if (call.collection === collection) return;
  const span = { start: call.root.start, end: call.methods[0]?.start ?? call.root.end };
  throw new SyntaxProblem(`This is written for ${call.collection}, but this tab shows ${collection}.`, span);
}

const partsByMethod = new Map<string, QueryPart>([
  ...(['projection', 'sort', 'skip', 'limit', 'collation', 'hint', 'comment'] as const).map(
    (part) => [part, part] as const,
  ),
  ['project', 'projection'],
  ['maxTimeMS', 'deadline'],
]);

/** Returns the entries of an options document in the form of method calls, so that both are read in the same way. */
export function optionEntries(options: AnyNode | undefined): MethodCall[] {
  if (!options) return [];
  if (options.type !== 'ObjectExpression') throw new SyntaxProblem('Expected a document of options.', options);
  return options.properties.map((property) => {
    if (property.type !== 'Property') throw new SyntaxProblem('Expected an option and its value.', property);
    return { name: propertyName(property), args: [property.value], start: property.key.start, end: property.key.end };
  });
}

export function argumentText(text: string, node: AnyNode | undefined, asPlainText: boolean = false): string {
  if (asPlainText && node?.type === 'Literal' && typeof node.value === 'string') return node.value;
  return node ? text.slice(node.start, node.end) : '';
}

/** Spreads a pasted `find` over the parts of a query, keeping each argument as it was typed. */
export function splitFindCall(text: string, collection: string): Partial<QueryDraft> {
  const call = parseShellCall(text);
  const [find, ...modifiers] = call.methods;
  if (find?.name !== 'find' && find?.name !== 'findOne') {
    throw new SyntaxProblem('Only find and findOne can be run from the filter.', find ?? call.root);
  }
  checkCollection(call, collection);
  const [filter, projection, options] = find.args;
  const parts: Partial<QueryDraft> = { filter: argumentText(text, filter), projection: argumentText(text, projection) };
  if (find.name === 'findOne') parts.limit = '1';
  for (const method of [...optionEntries(options), ...modifiers]) {
    if (method.name === 'pretty' || method.name === 'toArray') continue;
    const part = partsByMethod.get(method.name);
    if (!part) throw new SyntaxProblem(`The query bar has no ${method.name} option.`, method);
    parts[part] = argumentText(text, method.args[0], part === 'comment');
  }
  return parts;
}
