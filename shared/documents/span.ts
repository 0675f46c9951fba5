// A selection of an outline's rows always stands for whole values, so that a copy is never half of a value.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { arrayOf, documentOf, type BsonValue } from '../bson/value';
import type { OutlineRow } from './outline';

/** A run of neighbouring documents, or of neighbouring fields or elements of one value. */
export interface OutlineSpan {
  /**
   * The position of the document, then of each value on the way down. It is empty when whole documents are selected.
   */
  parent: readonly number[];
  first: number;
  last: number;
}

function addressOf({ document, parent, index }: OutlineRow): number[] {
  const below = parent ? [index] : [];
  for (let branch = parent; branch?.parent; branch = branch.parent) below.unshift(branch.index);
  return [document, ...below];
}

/** Returns the smallest selection that holds both rows. */
export function spanBetween(one: OutlineRow, other: OutlineRow): OutlineSpan {
  const from = addressOf(one);
  const to = addressOf(other);
  const deepest = Math.min(from.length, to.length) - 1;
  let depth = 0;
  while (depth < deepest && from[depth] === to[depth]) depth++;
  const ends = [from[depth] ?? 0, to[depth] ?? 0];
  return { parent: from.slice(0, depth), first: Math.min(...ends), last: Math.max(...ends) };
}

export function spanHolds({ parent, first, last }: OutlineSpan, row: OutlineRow): boolean {
  const address = addressOf(row);
  const position = address[parent.length] ?? -1;
  return position >= first && position <= last && parent.every((step, depth) => address[depth] === step);
}

/**
 * Returns the one selected value, or several fields as an object, or several elements as an array. The selection must
 * lie inside a document.
 */
export function spanValue({ parent, first, last }: OutlineSpan, documents: readonly BsonNode[]): BsonValue {
  const [document = -1, ...steps] = parent;
  const holder = steps.reduce<BsonNode | undefined>((node, step) => node?.child(step), documents[document]);
  const nodes = Array.from(holder?.children(last + 1) ?? []).slice(first);
  const [only] = nodes;
  if (only && nodes.length === 1) return valueOf(only);
  if (holder?.type === 'array') return arrayOf(nodes.map((node) => valueOf(node)));
  return documentOf(nodes.map((node) => [node.name, valueOf(node)]));
}
