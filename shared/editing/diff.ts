import { countLeading } from '../binary-search';
import { sameRun } from '../bson/bytes';
import type { BsonNode } from '../bson/node';
import { sameNode } from '../bson/splice';

export interface Difference {
  path: string[];
  /** The kind `reordered` marks a document whose fields changed places. */
  kind: 'added' | 'removed' | 'changed' | 'renamed' | 'reordered' | 'same';
  before?: BsonNode;
  after?: BsonNode;
  /** The earlier name of a renamed field. */
  was?: string;
}

/** The children of two containers, without those at either end that are the same in both. */
export interface DifferingChildren {
  start: number;
  /** The number of equal children that were left out at the end. */
  tail: number;
  before: BsonNode[];
  after: BsonNode[];
}

export function differingChildren(before: BsonNode, after: BsonNode): DifferingChildren {
  const a = before.childCount;
  const b = after.childCount;
  const sameChildren = (inBefore: number, inAfter: number, count: number): boolean => {
    // The names of an array's elements are their positions, which do not count.
    if (before.type === 'array') {
      for (let at = 0; at < count; at++)
        if (!sameNode(before.child(inBefore + at), after.child(inAfter + at))) return false;
      return true;
    }
    const x = before.offsetOf(inBefore);
    const y = after.offsetOf(inAfter);
    const length = before.offsetOf(inBefore + count) - x;
    return length === after.offsetOf(inAfter + count) - y && sameRun(before.bytes, x, after.bytes, y, length);
  };
  // Halving compares a large document in a few long runs of bytes.
  const start = countLeading(Math.min(a, b), (index, known) => sameChildren(known, known, index + 1 - known));
  const tail = countLeading(Math.min(a, b) - start, (index, known) =>
    sameChildren(a - index - 1, b - index - 1, index + 1 - known),
  );
  const between = (node: BsonNode): BsonNode[] =>
    Array.from({ length: node.childCount - tail - start }, (_, index) => node.child(start + index) as BsonNode);
  return { start, tail, before: between(before), after: between(after) };
}

export function byName(nodes: Iterable<BsonNode>): Map<string, BsonNode> {
  return new Map(Array.from(nodes, (node) => [node.name, node]));
}

/** Returns true if the names that both maps have come in the same order. */
export function keepsOrder(before: ReadonlyMap<string, unknown>, after: ReadonlyMap<string, unknown>): boolean {
  const kept = [...before.keys()].filter((name) => after.has(name));
  return [...after.keys()].filter((name) => before.has(name)).every((name, index) => name === kept[index]);
}

function* ofFields(before: BsonNode[], after: BsonNode[], path: string[], all: boolean): Generator<Difference> {
  const old = byName(before);
  const now = byName(after);
  let next = 0;
  const goneNext = (): BsonNode | undefined =>
    before[next] && (now.has(before[next]?.name ?? '') ? undefined : before[next]);
  function* removals(): Generator<Difference> {
    for (let gone = goneNext(); gone; next++, gone = goneNext())
      yield { path: [...path, gone.name], kind: 'removed', before: gone };
  }
  for (const child of after) {
    const { name } = child;
    const gone = goneNext();
    if (gone && !old.has(name) && sameNode(gone, child)) {
      next++;
      yield { path: [...path, name], kind: 'renamed', was: gone.name, before: gone, after: child };
      continue;
    }
    if (old.has(name)) {
      yield* removals();
      next++;
    }
    yield* ofValues(old.get(name), child, [...path, name], all);
  }
  yield* removals();
}

function* ofChildren(before: BsonNode, after: BsonNode, path: string[], all: boolean): Generator<Difference> {
  const middle = differingChildren(before, after);
  if (before.type === 'object') {
    if (!keepsOrder(byName(middle.before), byName(middle.after))) yield { path, kind: 'reordered', before, after };
    const sides = all ? { before: [...before.children()], after: [...after.children()] } : middle;
    yield* ofFields(sides.before, sides.after, path, all);
    return;
  }
  const same = (node?: BsonNode): Difference => ({
    path: [...path, node?.name ?? ''],
    kind: 'same',
    before: node,
    after: node,
  });
  for (let index = 0; all && index < middle.start; index++) yield same(after.child(index));
  for (let index = 0; index < Math.max(middle.before.length, middle.after.length); index++)
    yield* ofValues(middle.before[index], middle.after[index], [...path, String(middle.start + index)], all);
  for (let left = middle.tail; all && left > 0; left--) yield same(after.child(after.childCount - left));
}

function* ofValues(
  before: BsonNode | undefined,
  after: BsonNode | undefined,
  path: string[],
  all: boolean,
): Generator<Difference> {
  if (!before || !after) yield { path, kind: before ? 'removed' : 'added', before, after };
  else if (sameNode(before, after) && path.length > 0) {
    if (all) yield { path, kind: 'same', before, after };
  } else if (before.isContainer && before.type === after.type && !before.repeatsNames && !after.repeatsNames)
    yield* ofChildren(before, after, path, all);
  else yield { path, kind: sameNode(before, after) ? 'same' : 'changed', before, after };
}

/** Returns the first `most` differences between two documents, in order. With `all`, equal fields are listed too. */
export function diffDocuments(
  before: BsonNode,
  after: BsonNode,
  most: number = Infinity,
  all: boolean = false,
): Difference[] {
  const found: Difference[] = [];
  if (!all && sameNode(before, after)) return found;
  for (const difference of ofValues(before, after, [], all)) {
    found.push(difference);
    if (found.length >= most) break;
  }
  return found;
}
