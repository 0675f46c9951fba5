import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { sameNode } from '../bson/splice';
import {
  arrayOf,
  documentOf,
  intOf,
  single,
  stringOf,
  type BsonDocument,
  type BsonField,
  type BsonValue,
} from '../bson/value';
import { isAddressable } from '../query/clauses';
import { byName, keepsOrder, differingChildren } from './diff';
import { equals, fieldAt, fitsTogether, guardedFilter, hasType, valueGuards, literal, ROOT } from './guards';

export interface EditPlan {
  filter: BsonDocument;
  /** The update operators, or a pipeline or a whole document where operators cannot express the edit. */
  update: BsonValue;
}

interface Assignment {
  path: string[];
  before?: BsonNode;
  after?: BsonNode;
}

/** A nested document or array that needs more assignments than this is sent whole. */
const MOST_ASSIGNMENTS = 100;

/** `$set` appends new fields in an order of its own. This returns true if that order is sure to be the given one. */
function appendsInOrder(names: readonly string[]): boolean {
  return (
    names.length < 2 || names.every((name, index) => /^[A-Za-z_][ -~]*$/.test(name) && name > (names[index - 1] ?? ''))
  );
}

/**
 * Returns the fields of one level that differ. `appends` is true if the kept fields are unmoved and all new fields
 * follow them.
 */
function compareFields(before: BsonNode, after: BsonNode): { changes: Assignment[]; appends: boolean; tail: number } {
  const middle = differingChildren(before, after);
  const old = byName(middle.before);
  const now = byName(middle.after);
  const changes = [...new Set([...old.keys(), ...now.keys()])]
    .map((name) => ({ path: [name], before: old.get(name), after: now.get(name) }))
    .filter((change) => !sameNode(change.before, change.after));
  const firstNew = middle.after.findIndex(({ name }) => !old.has(name));
  const last = firstNew < 0 || (middle.tail === 0 && middle.after.slice(firstNew).every(({ name }) => !old.has(name)));
  return { changes, appends: last && keepsOrder(old, now), tail: middle.tail };
}

/** Returns the children that differ, or undefined if `$set` and `$unset` on them would not give exactly `after`. */
function changedChildren(before: BsonNode, after: BsonNode): Assignment[] | undefined {
  if (before.type === 'array') {
    const middle = differingChildren(before, after);
    const appended = middle.before.length === 0 && middle.tail === 0;
    if (!appended && middle.before.length !== middle.after.length) return undefined;
    return middle.after
      .map((element, index) => ({ path: [element.name], before: middle.before[index], after: element }))
      .filter((change) => !sameNode(change.before, change.after));
  }
  if (before.repeatsNames || after.repeatsNames) return undefined;
  const { changes, appends } = compareFields(before, after);
  const added = changes.flatMap((change) => (change.before ? [] : change.path));
  return appends && appendsInOrder(added) && changes.every(({ path }) => isAddressable(path)) ? changes : undefined;
}

function narrowestAssignments(assignment: Assignment): Assignment[] {
  const { path, before, after } = assignment;
  const inner = before?.isContainer && before.type === after?.type ? changedChildren(before, after) : undefined;
  if (!inner || inner.length === 0 || inner.length > MOST_ASSIGNMENTS) return [assignment];
  return inner.flatMap((child) => narrowestAssignments({ ...child, path: [...path, ...child.path] }));
}

/** Inside an array the whole element is guarded, so that an edit cannot land on one that has taken its place. */
function guardsOf(document: BsonNode, assignments: readonly Assignment[]): BsonValue[] {
  const places = new Map<string, { expression: BsonValue; old?: BsonNode; more: BsonValue[] }>();
  for (const { path, before } of assignments) {
    const depth = path.findIndex((_, length) => document.at(path.slice(0, length))?.type === 'array');
    const parent = path.slice(0, depth < 0 ? -1 : depth);
    const guarded = path.slice(0, parent.length + 1);
    const old = depth < 0 ? before : document.at(guarded);
    const index = intOf(Number(guarded.at(-1)));
    const expression = depth < 0 ? fieldAt(path) : single('$arrayElemAt', arrayOf([fieldAt(parent), index]));
    const room =
      depth < 0
        ? hasType(fieldAt(parent), 'object')
        : equals(single('$size', fieldAt(parent)), intOf(document.at(parent)?.childCount ?? 0));
    places.set(JSON.stringify(guarded), { expression, old, more: old || parent.length === 0 ? [] : [room] });
  }
  const fits = fitsTogether([...[...places.values()].map(({ old }) => old), ...assignments.map(({ after }) => after)]);
  return [...places.values()].flatMap(({ expression, old, more }) => [...valueGuards(expression, old, fits), ...more]);
}

function setFields(assignments: readonly Assignment[]): BsonField[] {
  return assignments.flatMap(({ path, after }): BsonField[] => (after ? [[path.join('.'), valueOf(after)]] : []));
}

function operatorUpdate(assignments: readonly Assignment[]): BsonValue {
  const unset = assignments.flatMap(({ path, after }): BsonField[] => (after ? [] : [[path.join('.'), stringOf('')]]));
  const operators = [['$set', documentOf(setFields(assignments))] as const, ['$unset', documentOf(unset)] as const];
  return documentOf(operators.filter(([, { fields }]) => fields.length > 0));
}

function overFields(operator: string, argument: string, expression: BsonValue): BsonValue {
  return single(
    operator,
    documentOf([
      ['input', single('$objectToArray', ROOT)],
      [argument, expression],
    ]),
  );
}

function replaceWith(expression: BsonValue): BsonValue {
  return arrayOf([single('$replaceWith', expression)]);
}

/** A pipeline is needed for a top-level name that a path cannot spell, or for an order that `$set` would not give. */
function pipelinePlan(before: BsonNode, after: BsonNode, shardKey: readonly string[]): EditPlan {
  const { changes, appends, tail } = compareFields(before, after);
  // The fields after the last change follow by themselves.
  const namesIn = (node: BsonNode): string[] => Array.from(node.children(node.childCount - tail), ({ name }) => name);
  const storedNames = single(
    '$slice',
    arrayOf([overFields('$map', 'in', stringOf('$$this.k')), intOf(before.childCount - tail)]),
  );
  const listOf = (names: string[]): BsonValue => literal(arrayOf(names.map(stringOf)));
  const removed = changes.flatMap((change) => (change.after ? [] : change.path));
  const stays = single('$not', single('$in', arrayOf([stringOf('$$this.k'), listOf(removed)])));
  const set = setFields(changes);
  const parts = [
    // Merging keeps the order of its first argument, so the names alone put the fields in their places.
    ...(appends ? [] : [literal(documentOf(namesIn(after).map((name) => [name, { type: 'null' }])))]),
    removed.length > 0 ? single('$arrayToObject', overFields('$filter', 'cond', stays)) : ROOT,
    ...(set.length > 0 ? [literal(documentOf(set))] : []),
  ];
  const sameNames = appends ? [] : [equals(storedNames, listOf(namesIn(before)))];
  return {
    filter: guardedFilter(before, shardKey, [...guardsOf(before, changes), ...sameNames]),
    update: replaceWith(single('$mergeObjects', arrayOf(parts))),
  };
}

/** Returns a filter that matches the document only while all of it is as it was read. */
export function wholeFilter(before: BsonNode, shardKey: readonly string[], sent?: BsonNode): BsonDocument {
  return guardedFilter(before, shardKey, valueGuards(ROOT, before, fitsTogether([before, sent])));
}

/** Returns a pipeline that replaces a document with `after`. */
export function replacementPipeline(after: BsonNode): BsonValue {
  return replaceWith(literal(valueOf(after)));
}

/** A plain replacement refuses a name that starts with `$`, and a pipeline one that is repeated. */
export function planReplacement(before: BsonNode, after: BsonNode, shardKey: readonly string[]): EditPlan {
  const plain = ![...after.children()].some(({ name }) => name.startsWith('$'));
  return { filter: wholeFilter(before, shardKey, after), update: plain ? valueOf(after) : replacementPipeline(after) };
}

/** Returns the smallest update that turns `before` into exactly `after`, guarded by the values it replaces. */
export function planEdit(before: BsonNode, after: BsonNode, shardKey: readonly string[] = []): EditPlan | undefined {
  if (sameNode(before, after)) return undefined;
  if (before.repeatsNames || after.repeatsNames) return planReplacement(before, after, shardKey);
  const assignments = changedChildren(before, after)?.flatMap(narrowestAssignments);
  if (!assignments?.length) return pipelinePlan(before, after, shardKey);
  return {
    filter: guardedFilter(before, shardKey, guardsOf(before, assignments)),
    update: operatorUpdate(assignments),
  };
}
