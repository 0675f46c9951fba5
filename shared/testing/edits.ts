import fc from 'fast-check';
import type { BsonNode } from '../bson/node';
import { changedAt, spliced, toNode } from '../bson/splice';
import { anyValue, fieldName } from './arbitraries';

const name = fc
  .oneof(fieldName, fc.constantFrom('a', 'b', 'c', 'z', 'Z', '1', '10', ''))
  .filter((one) => one !== '_id');

/** Generates one gesture in the tree. Its numbers pick a place in whatever document it is given. */
const gesture = fc.record({
  route: fc.array(fc.nat(), { maxLength: 3 }),
  position: fc.nat(),
  action: fc.constantFrom('set', 'set', 'add', 'append', 'remove', 'rename', 'move'),
  name,
  value: anyValue,
});

export const gestures = fc.array(gesture, { minLength: 1, maxLength: 4 });

/** The first field of the document, its `_id`, is left alone. */
export function applyGestures(document: BsonNode, all): BsonNode {
  return all.reduce((root, { route, position, action, name, value }) => {
    const path = [];
    for (const pick of route) {
      const parent = root.at(path);
      const inner = [...parent.children()].filter(
        (child) => child.name !== '_id' && parent.field(child.name).isContainer,
      );
      if (inner.length > 0) path.push(inner[pick % inner.length].name);
    }
    return changedAt(root, path, (parent) => {
      const first = path.length === 0 ? 1 : 0;
      const index = first + (position % Math.max(1, parent.childCount - first));
      const child = parent.child(index);
      if (!child || action === 'append') return spliced(parent, parent.childCount, 0, [[name, toNode(value)]]);
      if (action === 'add') return spliced(parent, index, 0, [[name, toNode(value)]]);
      if (action === 'move') return spliced(spliced(parent, index, 1, []), first, 0, [[child.name, child]]);
      const entries = { set: [[child.name, toNode(value)]], rename: [[name, child]], remove: [] };
      return spliced(parent, index, 1, entries[action]);
    });
  }, document);
}
