// Says what a stage did to one field of a document.
import { sameBytes } from '../bson/bytes';
import type { BsonNode } from '../bson/node';
import { idKey } from '../editing/identity';
import { limits } from '../limits';

export type FieldMark = 'new' | 'changed';

const COMPARED_BYTES = 64 * 1024;

function identity(document: BsonNode): string | undefined {
  const id = document.field('_id');
  return id && id.byteLength <= COMPARED_BYTES ? idKey(document) : undefined;
}

function namesIn(documents: readonly BsonNode[]): Set<string> {
  return new Set(
    documents.flatMap((document) => Array.from(document.children(limits.tableColumns), ({ name }) => name)),
  );
}

/** Compares an output with the input of the same `_id`, or else with all the inputs on show. */
export function changeFinder(
  inputs: readonly BsonNode[],
): (output: BsonNode, path: readonly string[]) => FieldMark | undefined {
  const byId = new Map<string | undefined, BsonNode[]>();
  for (const input of inputs) byId.set(identity(input), [...(byId.get(identity(input)) ?? []), input]);
  return (output, path) => {
    const node = output.at(path);
    const id = identity(output);
    const sameId = id === undefined ? undefined : byId.get(id);
    if (!node || path.length === 0 || inputs.length === 0 || (!sameId && path.length > 1)) return undefined;
    const before = (sameId ?? inputs).flatMap((input) => input.at(path) ?? []);
    if (before.length === 0) return 'new';
    // With no input of the same `_id`, a different value may come from a different document, so only a new type is a
    // change.
    const same = (earlier: BsonNode): boolean =>
      earlier.type === node.type &&
      (!sameId || sameBytes(earlier.raw.subarray(0, COMPARED_BYTES), node.raw.subarray(0, COMPARED_BYTES)));
    return before.some(same) ? undefined : 'changed';
  };
}

/** Lists the top-level fields that the stage added, changed and removed, judging by its first output. */
export function summariseChanges(inputs: readonly BsonNode[], outputs: readonly BsonNode[]): string {
  const [first] = outputs;
  if (!first) return '';
  const changeOf = changeFinder(inputs);
  const kept = namesIn(outputs);
  const having = (change: FieldMark): string[] =>
    [...namesIn([first])].filter((name) => changeOf(first, [name]) === change);
  const removed = [...namesIn(inputs.slice(0, 1))].filter(
    (name) => !kept.has(name) && inputs.every((input) => input.field(name)),
  );
  const lists = Object.entries({ New: having('new'), Changed: having('changed'), Removed: removed });
  return lists.flatMap(([label, names]) => (names.length > 0 ? `${label}: ${names.join(', ')}` : [])).join(' · ');
}
