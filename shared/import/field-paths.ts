// A header as the place of a field: `address.city` nests, `tags[0]` is an element, and a backslash makes either plain.
import { arrayOf, documentOf, type BsonDocument, type BsonValue } from '../bson/value';
import { limits } from '../limits';

export type FieldPath = readonly (string | number)[];

type Branch = Map<string | number, Branch | BsonValue>;

export function escapeName(name: string): string {
  return name.replace(/[\\.[]/g, '\\$&');
}

export function parseFieldPath(header: string): FieldPath {
  const plain = (text: string): string => text.replace(/\\([\\.[])/g, '$1');
  const parts = header.match(/(?:\\.|[^.])+/gs) ?? [];
  // The dots of "No." and "Price incl. VAT" are punctuation.
  if (parts.length === 0 || parts.join('.') !== header || parts.some((part) => part !== part.trim()))
    return [plain(header)];
  const path = parts.flatMap((part) => {
    const [, name = part, indexes = ''] = /^(.*?[^\\])((?:\[\d{1,4}\])+)$/s.exec(part) ?? [];
    return [plain(name), ...(indexes.match(/\d+/g) ?? []).map(Number)];
  });
  if (path.length > limits.depth) throw new RangeError(`A header nests deeper than ${limits.depth} levels.`);
  return path;
}

function branchValue(branch: Branch | BsonValue | undefined): BsonValue {
  if (!(branch instanceof Map)) return branch ?? { type: 'null' };
  const keys = [...branch.keys()];
  if (!keys.every((key) => typeof key === 'number')) return branchDocument(branch);
  // An element that is left out becomes null, so that the others keep their places.
  return arrayOf(Array.from({ length: Math.max(...keys) + 1 }, (_, index) => branchValue(branch.get(index))));
}

function branchDocument(branch: Branch): BsonDocument {
  return documentOf(Array.from(branch, ([name, inner]) => [String(name), branchValue(inner)]));
}

export function nest(entries: Iterable<readonly [FieldPath, BsonValue]>): BsonDocument {
  const root: Branch = new Map();
  for (const [path, value] of entries) {
    let branch = root;
    path.forEach((step, depth) => {
      const [found, leaf] = [branch.get(step), depth === path.length - 1];
      if (found && (leaf || !(found instanceof Map)))
        throw new RangeError(`Two cells fill the field ${path.slice(0, depth + 1).join('.')}.`);
      const inner = leaf ? value : (found ?? new Map());
      branch.set(step, inner);
      if (inner instanceof Map) branch = inner as Branch;
    });
  }
  return branchDocument(root);
}
