// This file holds the edits that the user makes by pointing at a field. Each returns the new document, or throws an
// error that says why it cannot be made.
import type { BsonNode } from '../bson/node';
import { changedAt, sameNode, spliced, withValueAt } from '../bson/splice';
import { hasInvalidUtf8 } from '../bson/utf8';

function checkName(parent: BsonNode, name: string): void {
  if (parent.type === 'array') return;
  if (name === '') throw new RangeError('Give the field a name.');
  if (hasInvalidUtf8(name)) throw new RangeError('This name holds half of a surrogate pair.');
  if (parent.field(name)) throw new RangeError(`There is already a field named ${name}.`);
}

/** Returns true if a name along the path occurs twice in its document, so that the path could mean either field. */
export function isAmbiguous(document: BsonNode, path: readonly string[]): boolean {
  return path.some((name, depth) => {
    const parent = document.at(path.slice(0, depth));
    return parent && parent.repeatsNames && [...parent.children()].filter((child) => child.name === name).length > 1;
  });
}

export function setValue(document: BsonNode, path: readonly string[], node: BsonNode): BsonNode {
  for (const [depth, name] of path.entries()) {
    const parent = document.at(path.slice(0, depth));
    if (parent?.type === 'array' && !parent.field(name) && name !== String(parent.childCount))
      throw new RangeError(`${path.slice(0, depth).join('.')} is an array with no position ${name} in this document.`);
  }
  return withValueAt(document, path, node);
}

/** Adds a field or an element to the container at `path`: after the child named `after`, or else at the end. */
export function addChild(
  document: BsonNode,
  path: readonly string[],
  name: string,
  node: BsonNode,
  after?: string,
): BsonNode {
  return changedAt(document, path, (parent) => {
    checkName(parent, name);
    return spliced(parent, after === undefined ? parent.childCount : parent.indexOf(after) + 1, 0, [[name, node]]);
  });
}

/** Renames a field without moving it. */
export function renameField(document: BsonNode, path: readonly string[], name: string): BsonNode {
  const old = path.at(-1) ?? '';
  const node = document.at(path);
  if (!node || name === old) return document;
  return changedAt(document, path.slice(0, -1), (parent) => {
    checkName(parent, name);
    return spliced(parent, parent.indexOf(old), 1, [[name, node]]);
  });
}

/** Swaps an element of an array with its neighbour. */
export function moveElement(document: BsonNode, path: readonly string[], step: 1 | -1): BsonNode {
  return changedAt(document, path.slice(0, -1), (parent) => {
    const first = Number(path.at(-1)) + Math.min(step, 0);
    const a = parent.child(first);
    const b = parent.child(first + 1);
    return a && b
      ? spliced(parent, first, 2, [
          ['', b],
          ['', a],
        ])
      : parent;
  });
}

/**
 * Returns true if `base` has a value to go back to. Once an array has grown or shrunk, its positions no longer say
 * which value that is.
 */
export function canRevert(base: BsonNode, mine: BsonNode, path: readonly string[]): boolean {
  const aligned = path.every((_, depth) => {
    const old = base.at(path.slice(0, depth));
    const now = mine.at(path.slice(0, depth));
    return old?.type === now?.type && (old?.type !== 'array' || old.childCount === now?.childCount);
  });
  return path.length > 0 && aligned && base.at(path) !== undefined && !sameNode(base.at(path), mine.at(path));
}

/** Puts back the value that `base` has at the path. A field that was removed returns to its place. */
export function revertValue(base: BsonNode, mine: BsonNode, path: readonly string[]): BsonNode {
  const old = base.at(path);
  const name = path.at(-1) ?? '';
  const parent = path.slice(0, -1);
  if (!old || mine.at(path)) return withValueAt(mine, path, old);
  const earlier = [...(base.at(parent)?.children() ?? [])].filter(({ start }) => start < old.start);
  return changedAt(mine, parent, (now) => {
    const neighbour = earlier.findLast((child) => now.field(child.name));
    return spliced(now, neighbour ? now.indexOf(neighbour.name) + 1 : 0, 0, [[name, old]]);
  });
}
