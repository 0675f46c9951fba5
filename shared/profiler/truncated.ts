// The server keeps a command that is too long for a profile entry as `{ $truncated: "{ find: \"c\", filter: { … " }`.
// That text is meant for people: nothing in it is escaped. It is read only for its names and its structure.
import {
  arrayOf,
  documentOf,
  fieldOf,
  intOf,
  stringOf,
  textOf,
  type BsonDocument,
  type BsonField,
  type BsonValue,
} from '../bson/value';
import { limits } from '../limits';

/** A scalar is followed by a comma, by a bracket that closes, or by the cut. */
const END = String.raw`(?=, | [}\]](?:[, ]|$)|$)`;
const QUOTED = String.raw`"[^]*?(?:"${END}|$)`;
const PATTERN = String.raw`/[^]*?(?:/[a-z]*${END}|$)`;
const CALL = String.raw`[\w ]+\([^)]*\)`;
const SCALAR = new RegExp([QUOTED, PATTERN, CALL, `[^]*?${END}`].join('|'), 'y');

class CutText {
  #place: number = 0;

  constructor(private readonly text: string) {}

  value(depth: number): BsonValue {
    if (depth < limits.depth && this.#skip('{')) return this.#document(depth);
    if (depth < limits.depth && this.#skip('[')) return this.#array(depth);
    SCALAR.lastIndex = this.#place;
    const scalar = SCALAR.exec(this.text)?.[0] ?? '';
    this.#place += scalar.length;
    if (/^-?[01]$/.test(scalar)) return intOf(Number(scalar));
    if (scalar === 'true' || scalar === 'false') return { type: 'bool', value: scalar === 'true' };
    return stringOf(scalar.replace(/^"|"$/g, ''));
  }

  #document(depth: number): BsonDocument {
    const fields: BsonField[] = [];
    let more = !this.#skip('}') && this.#skip(' ');
    while (more) {
      const colon = this.text.indexOf(': ', this.#place);
      if (colon < 0) break;
      const name = this.text.slice(this.#place, colon);
      this.#place = colon + 2;
      fields.push([name, this.value(depth + 1)]);
      more = !this.#skip(' }') && this.#skip(', ');
    }
    return documentOf(fields);
  }

  #array(depth: number): BsonValue {
    const items: BsonValue[] = [];
    let more = !this.#skip(']') && this.#skip(' ');
    while (more) {
      items.push(this.value(depth + 1));
      more = !this.#skip(' ]') && this.#skip(', ');
    }
    return arrayOf(items);
  }

  #skip(expected: string): boolean {
    const found = this.text.startsWith(expected, this.#place);
    if (found) this.#place += expected.length;
    return found;
  }
}

/**
 * Returns as much of a truncated command as can be read, whose values are not to be trusted. Any other command is
 * returned as it is.
 */
export function readablePart(command: BsonDocument): BsonDocument {
  const text = textOf(fieldOf(command, '$truncated'));
  if (text === undefined) return command;
  const value = new CutText(text.replace(/(, | )?\.\.\.$/, '')).value(0);
  return value.type === 'object' ? value : documentOf([]);
}
