// This file carries an edit over to a document that has changed since it was read, or of which a projection showed only
// a part.
import { toHex } from '../bson/bytes';
import type { BsonNode } from '../bson/node';
import { arrayFrom, documentFrom, sameNode, type NodeEntry } from '../bson/splice';
import { byName, keepsOrder, differingChildren } from './diff';

/** `base` is the document as it was shown, which a projection may have cut; `mine` is that with the changes. */
export interface Edit {
  base: BsonNode;
  mine: BsonNode;
  /** The edit is known to have moved no element of an array. Without this, a move is inferred from the values. */
  keepsPositions?: boolean;
}

/** A field that both sides changed, each in its own way. An absent value means that the field is not there. */
export interface Conflict {
  path: string[];
  base?: BsonNode;
  mine?: BsonNode;
  theirs?: BsonNode;
}

export type MergeSide = 'mine' | 'theirs';

const MOST_COMPARED = 100;

export interface MergeResult {
  merged: BsonNode;
  conflicts: Conflict[];
}

/** Returns true if `whole` equals `part`, apart from fields that `part` lacks. */
function contains(whole: BsonNode | undefined, part: BsonNode): boolean {
  if (sameNode(whole, part)) return true;
  if (!part.isContainer || whole?.type !== part.type) return false;
  if (part.type === 'array' && whole.childCount !== part.childCount) return false;
  const children = byName(whole.children());
  return [...part.children()].every((child) => contains(children.get(child.name), child));
}

/** A position says little once others have written to an array: it may now hold another element. */
function sameElement(base: BsonNode, theirs: BsonNode | undefined): boolean {
  const id = base.field('_id');
  return contains(theirs, base) || (id !== undefined && sameNode(id, theirs?.field('_id')));
}

/** Returns true if my edit put another element at a position, so that others' changes there were not meant for it. */
function movesElements(base: BsonNode, mine: BsonNode, theirs: BsonNode): boolean {
  const { start, before, after } = differingChildren(base, mine);
  const changed = before.flatMap((old, index) => {
    const now = after[index];
    return now?.isContainer && !sameNode(old, now) ? [{ old, now, their: theirs.child(start + index) }] : [];
  });
  if (changed.some(({ old, now }) => !sameNode(now.field('_id'), old.field('_id')))) return true;
  const sorted = (side: 'old' | 'now'): string =>
    changed
      .map((one) => toHex(one[side].raw))
      .sort()
      .join();
  // Their elements may differ only by fields that a projection hid, so here only an exact reordering counts as a move.
  if (changed.every(({ old, their }) => contains(their, old)))
    return changed.length > 0 && sorted('old') === sorted('now');
  return (
    changed.length > MOST_COMPARED ||
    changed.some(({ old, now }) =>
      changed.some((other) => countCommonChildren(now, other.old) > countCommonChildren(now, old)),
    )
  );
}

/** Counts the children that the two nodes have in common. */
function countCommonChildren(one: BsonNode, other: BsonNode): number {
  return [...one.children(MOST_COMPARED)].filter((child) => sameNode(child, other.field(child.name))).length;
}

type Fields = ReadonlyMap<string, BsonNode>;

/**
 * Returns the names in their order, or in mine if I moved fields. A name that only I have goes before the one that
 * follows it in mine.
 */
function mergedOrder(base: Fields, mine: Fields, theirs: Fields): string[] {
  const moved = keepsOrder(base, mine) ? [] : [...mine.keys()].filter((name) => theirs.has(name)).reverse();
  const leading = new Map<string, string[]>();
  const run: string[] = [];
  for (const name of mine.keys()) {
    if (!theirs.has(name)) run.push(name);
    else if (run.length > 0) leading.set(name, run.splice(0));
  }
  const ordered = [...theirs.keys()].map((name) => (mine.has(name) ? (moved.pop() ?? name) : name));
  return [...ordered.flatMap((name) => [...(leading.get(name) ?? []), name]), ...run];
}

class Merger {
  readonly conflicts: Conflict[] = [];

  constructor(
    private readonly choose: (conflict: Conflict) => MergeSide,
    private readonly keepsPositions: boolean,
  ) {}

  value(place: Conflict, identified: boolean = true): BsonNode | undefined {
    const { path, base, mine, theirs } = place;
    if (sameNode(base, mine)) return theirs;
    if (sameNode(base, theirs) || sameNode(mine, theirs)) return mine;
    const alike = identified && base?.isContainer && base.type === mine?.type && base.type === theirs?.type;
    if (alike && base.type === 'object' && ![base, mine, theirs].some((node) => node.repeatsNames))
      return this.#fields(byName(base.children()), byName(mine.children()), byName(theirs.children()), path);
    const elements = alike && base.type === 'array' && this.#elements(base, mine, theirs, path);
    if (elements) return elements;
    this.conflicts.push(place);
    return place[this.choose(place)];
  }

  #fields(base: Fields, mine: Fields, theirs: Fields, path: string[]): BsonNode {
    const entries = mergedOrder(base, mine, theirs).flatMap((name): NodeEntry[] => {
      const node = this.value({
        path: [...path, name],
        base: base.get(name),
        mine: mine.get(name),
        theirs: theirs.get(name),
      });
      return node ? [[name, node]] : [];
    });
    return documentFrom(entries);
  }

  /** Merges two arrays by position. Returns undefined if added or removed elements leave the positions in doubt. */
  #elements(base: BsonNode, mine: BsonNode, theirs: BsonNode, path: string[]): BsonNode | undefined {
    const identified = Array.from(base.children(), (element, index) => sameElement(element, theirs.child(index)));
    const aligned = theirs.childCount === base.childCount || identified.every(Boolean);
    if (!aligned || mine.childCount !== base.childCount) return undefined;
    if (!this.keepsPositions && movesElements(base, mine, theirs)) return undefined;
    return arrayFrom(
      Array.from(theirs.children(), (element, index) => {
        const place = {
          path: [...path, String(index)],
          base: base.child(index),
          mine: mine.child(index),
          theirs: element,
        };
        return this.value(place, identified[index]) ?? element;
      }),
    );
  }
}

/** Makes in `theirs` the changes that lead from `base` to `mine`. Where both changed a field, `choose` decides. */
export function mergeEdit(
  { base, mine, keepsPositions = false }: Edit,
  theirs: BsonNode,
  choose: (conflict: Conflict) => MergeSide = () => 'theirs',
): MergeResult {
  const merger = new Merger(choose, keepsPositions);
  return { merged: merger.value({ path: [], base, mine, theirs }) ?? theirs, conflicts: merger.conflicts };
}
