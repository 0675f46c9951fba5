// This file makes new documents from old ones by moving bytes, so that an untouched field cannot change.
import { ByteWriter } from './byte-writer';
import { sameRun } from './bytes';
import { encodeDocument } from './encode';
import { BsonNode } from './node';
import { documentOf, typeCodes, type BsonValue } from './value';

/** A child to add to a container. An array ignores the name. */
export type NodeEntry = readonly [name: string, node: BsonNode];

export const emptyDocument: BsonNode = BsonNode.document(Uint8Array.of(5, 0, 0, 0, 0));

export function toNode(value: BsonValue): BsonNode {
  return BsonNode.document(encodeDocument(documentOf([['', value]]))).child(0) as BsonNode;
}

/** Returns true if both nodes have the same type and bytes, or both are absent. */
export function sameNode(a: BsonNode | undefined, b: BsonNode | undefined): boolean {
  if (a === b) return true;
  return (
    a !== undefined &&
    a.type === b?.type &&
    a.byteLength === b.byteLength &&
    sameRun(a.bytes, a.start, b.bytes, b.start, a.byteLength)
  );
}

/** Works like `Array.toSpliced`, on the children of a document or an array. */
export function spliced(parent: BsonNode, index: number, removed: number, added: readonly NodeEntry[]): BsonNode {
  const array = parent.type === 'array';
  const renumbers = array && removed !== added.length;
  const out = new ByteWriter(
    parent.byteLength + added.reduce((sum, [name, node]) => sum + node.byteLength + name.length + 12, 0),
  );
  let position = index;
  const write = (name: string, node: BsonNode): void => {
    out.byte(typeCodes[node.type]);
    out.cstring(array ? String(position++) : name);
    out.copy(node.bytes, node.start, node.end);
  };
  out.copy(parent.bytes, parent.start, parent.offsetOf(index));
  for (const [name, node] of added) {
    if (name.includes('\0')) throw new RangeError('A field name cannot hold a NUL character.');
    write(name, node);
  }
  if (renumbers) for (let at = index + removed; at < parent.childCount; at++) write('', parent.child(at) as BsonNode);
  out.copy(parent.bytes, parent.offsetOf(renumbers ? Infinity : index + removed), parent.end);
  out.setLength(0);
  const bytes = out.finish();
  return array ? BsonNode.array(bytes) : BsonNode.document(bytes);
}

export function documentFrom(entries: readonly NodeEntry[]): BsonNode {
  return spliced(emptyDocument, 0, 0, entries);
}

export function arrayFrom(items: readonly BsonNode[]): BsonNode {
  const entries = items.map((item): NodeEntry => ['', item]);
  return spliced(BsonNode.array(emptyDocument.bytes), 0, 0, entries);
}

/** Replaces the named child in place, or adds it at the end. An undefined `node` removes the child. */
export function withChild(parent: BsonNode, name: string, node: BsonNode | undefined): BsonNode {
  const index = parent.indexOf(name);
  return spliced(parent, index < 0 ? parent.childCount : index, index < 0 ? 0 : 1, node ? [[name, node]] : []);
}

/** Changes the document or array at `path`, making any document that is missing on the way. */
export function changedAt(root: BsonNode, path: readonly string[], change: (node: BsonNode) => BsonNode): BsonNode {
  const [name, ...rest] = path;
  if (name === undefined) return change(root);
  const child = root.field(name) ?? emptyDocument;
  if (!child.isContainer) throw new RangeError(`${name} holds a plain value, so it can have no fields.`);
  return withChild(root, name, changedAt(child, rest, change));
}

export function withValueAt(root: BsonNode, path: readonly string[], node: BsonNode | undefined): BsonNode {
  if (!node && !root.at(path)) return root;
  return changedAt(root, path.slice(0, -1), (parent) => withChild(parent, path.at(-1) ?? '', node));
}
