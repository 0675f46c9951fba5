// Conventions are an application's own rules for a collection's documents.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { sameNode, toNode, withValueAt } from '../bson/splice';
import { intOf, typeLabels, type BsonValue } from '../bson/value';
import { SextantError } from '../errors';
import { isAddressable } from '../query/clauses';
import { startsWith } from './projection';

/** Each setting names a field by its dotted path. */
export interface Conventions {
  /** The field that each save checks, and raises by one. */
  version?: string;
  created?: string;
  updated?: string;
  readOnly: string[];
}

export const noConventions: Conventions = { readOnly: [] };

const LARGEST_INT32 = 2 ** 31 - 1;

export function conventionError(field: string, problem: string): SextantError {
  return new SextantError('ConventionBroken', `${field} ${problem}.`, {
    hint: 'Conventions, in the collection’s menu, sets these rules.',
    fields: [{ path: field.split('.'), problem }],
  });
}

/** Returns the fields that nobody edits by hand, each with the reason. */
export function protectedFields({ version, created, updated, readOnly }: Conventions): [field: string, why: string][] {
  const all: [string | undefined, string][] = [
    [version, 'is the version, which each save raises'],
    [created, 'is set once, when a document is created'],
    [updated, 'is set by each save'],
    ...readOnly.map((field): [string, string] => [field, 'is read-only in this collection']),
  ];
  return all.filter((entry): entry is [string, string] => entry[0] !== undefined);
}

/** Returns every value at a path. Like a query, it looks through each element of an array. */
function valuesAt(node: BsonNode | undefined, path: readonly string[]): BsonNode[] {
  const [name, ...rest] = path;
  if (!node || name === undefined) return node ? [node] : [];
  if (node.type !== 'array' || /^\d+$/.test(name)) return valuesAt(node.field(name), rest);
  return [...node.children()].flatMap((element) => valuesAt(element, path));
}

export function checkProtected(conventions: Conventions, before: BsonNode, after: BsonNode): void {
  for (const [field, why] of protectedFields(conventions)) {
    const old = valuesAt(before, field.split('.'));
    const now = valuesAt(after, field.split('.'));
    if (old.length !== now.length || old.some((node, index) => !sameNode(node, now[index])))
      throw conventionError(field, why);
  }
}

function nextVersion(field: string, node: BsonNode | undefined): BsonValue {
  const value = node ? valueOf(node) : intOf(0);
  if (value.type === 'long') return { type: 'long', value: value.value + 1n };
  if (value.type === 'int' && value.value === LARGEST_INT32) return { type: 'long', value: BigInt(value.value + 1) };
  if (value.type === 'int' || value.type === 'double') return { type: value.type, value: value.value + 1 };
  throw conventionError(field, `is the version, but holds a value of type ${typeLabels[value.type]}`);
}

function timestampFor(field: string, node: BsonNode | undefined, now: number): BsonValue {
  if (!node || node.type === 'date' || node.type === 'null') return { type: 'date', ms: BigInt(now) };
  throw conventionError(field, `is the time of the last save, but holds a value of type ${typeLabels[node.type]}`);
}

function withField(
  document: BsonNode,
  field: string | undefined,
  next: (field: string, node?: BsonNode) => BsonValue,
): BsonNode {
  const path = field?.split('.');
  return field && path ? withValueAt(document, path, toNode(next(field, document.at(path)))) : document;
}

export function asSaved(document: BsonNode, { version, updated }: Conventions, now: number): BsonNode {
  return withField(withField(document, version, nextVersion), updated, (field, node) => timestampFor(field, node, now));
}

/** Adds the version and timestamp fields that a new document does not have yet. */
export function asCreated(document: BsonNode, { version, created, updated }: Conventions, now: number): BsonNode {
  const date: BsonValue = { type: 'date', ms: BigInt(now) };
  return [[version, intOf(1)] as const, [created, date] as const, [updated, date] as const].reduce(
    (filled, [field, value]) => withField(filled, field, (_, node) => (node ? valueOf(node) : value)),
    document,
  );
}

/** Returns the document without the fields that a clone must get anew: its `_id`, version and timestamps. */
export function asClone(document: BsonNode, { version, created, updated }: Conventions): BsonNode {
  return ['_id', version, created, updated].reduce(
    (left, field) => (field ? withValueAt(left, field.split('.'), undefined) : left),
    document,
  );
}

export function conventionsProblem(conventions: Conventions): string | undefined {
  const paths = protectedFields(conventions).map(([field]) => field.split('.'));
  const odd = paths.find((path) => !isAddressable(path) || path[0] === '_id');
  if (odd)
    return odd[0] === '_id'
      ? '_id never changes, so it needs no convention.'
      : `${odd.join('.')} is not a field’s path.`;
  const twice = paths.find((path, index) => paths.some((other, at) => at !== index && startsWith(path, other)));
  return twice && `${twice.join('.')} is named twice, or lies inside another of these fields.`;
}
