// This file reads a header as the path of a field: `address.city` nests, `tags[0]` is an element, and a backslash makes
// either plain.
import { limits } from '../limits';

export type FieldPath = readonly (string | number)[];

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
