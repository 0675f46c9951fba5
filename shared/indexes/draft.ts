// This file holds the form for a new index. `compileIndex` turns it into the specification that the server takes.
import { documentOf, intOf, stringOf, type BsonDocument, type BsonField, type BsonValue } from '../bson/value';
import { parseClause } from '../query/compile';
import { fieldReader, formProblem, wholeNumber, type FormProblems } from '../syntax/form';
import { plainText } from '../syntax/preview';

export interface KeyDraft {
  field: string;
  kind: '1' | '-1' | 'text' | '2dsphere' | '2d' | 'hashed' | 'wildcard';
}

export interface IndexDraft {
  keys: KeyDraft[];
  name: string;
  unique: boolean;
  sparse: boolean;
  hidden: boolean;
  ttl: string;
  partial: string;
  collation: string;
  /** The text of any other options, such as `weights`. */
  more: string;
}

export const emptyIndex: IndexDraft = {
  keys: [{ field: '', kind: '1' }],
  name: '',
  unique: false,
  sparse: false,
  hidden: false,
  ttl: '',
  partial: '',
  collation: '',
  more: '',
};

/** Returns the name that drivers give an index with these keys. */
export function defaultIndexName({ fields }: BsonDocument): string {
  return fields.map(([name, kind]) => `${name}_${plainText(kind, {})}`).join('_');
}

function keyOf(keys: readonly KeyDraft[]): BsonDocument {
  const fields = keys.map(({ field, kind }): BsonField => {
    const name = field.trim();
    if (kind === 'wildcard') return [name.endsWith('$**') ? name : name ? `${name}.$**` : '$**', intOf(1)];
    if (name === '') throw formProblem('Each key needs a field.');
    return [name, kind === '1' || kind === '-1' ? intOf(Number(kind)) : stringOf(kind)];
  });
  if (new Set(fields.map(([name]) => name)).size < fields.length) throw formProblem('A field can be a key only once.');
  return documentOf(fields);
}

export function compileIndex(draft: IndexDraft): { spec?: BsonDocument; problems: FormProblems<IndexDraft> } {
  const problems: FormProblems<IndexDraft> = {};
  const field = fieldReader(problems);
  const flag = (name: 'unique' | 'sparse' | 'hidden'): BsonField[] =>
    draft[name] ? [[name, { type: 'bool', value: true }]] : [];
  const inner = (fields: BsonField[]): BsonDocument =>
    fields[0]?.[1].type === 'object' ? fields[0][1] : documentOf([]);
  const key = inner(field('keys', 'key', () => keyOf(draft.keys)));
  const ttl = (): BsonValue | undefined => {
    if (draft.ttl.trim() && (draft.keys.length > 1 || !/^-?1$/.test(draft.keys[0]?.kind ?? '')))
      throw formProblem('Only an index on one field, ascending or descending, can expire documents.');
    return wholeNumber(draft.ttl, 0, 2 ** 31 - 1);
  };
  const own: BsonField[] = [
    ['key', key],
    ['name', stringOf(draft.name.trim() || defaultIndexName(key))],
    ...flag('unique'),
    ...flag('sparse'),
    ...flag('hidden'),
    ...field('ttl', 'expireAfterSeconds', ttl),
    ...field('partial', 'partialFilterExpression', () => parseClause(draft.partial)),
    ...field('collation', 'collation', () => parseClause(draft.collation)),
  ];
  const more = inner(field('more', 'more', () => parseClause(draft.more))).fields;
  const twice = more.find(([name]) => name === 'expireAfterSeconds' || own.some(([other]) => other === name));
  if (twice) problems.more = formProblem(`${twice[0]} has a field of its own above.`);
  if (draft.sparse && draft.partial.trim())
    problems.partial ??= formProblem('An index is sparse or partial, not both.');
  return { spec: Object.keys(problems).length === 0 ? documentOf([...own, ...more]) : undefined, problems };
}
