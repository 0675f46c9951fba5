// A form for a new collection as the options of `create`.
import { documentOf, intOf, stringOf, type BsonDocument, type BsonField, type BsonValue } from '../bson/value';
import { parseClause } from '../query/compile';
import { isBlank, SyntaxProblem } from '../syntax/tree';
import { parseValue } from '../syntax/parse';

export const collectionKinds = ['plain', 'capped', 'timeseries', 'view'] as const;

export interface CollectionDraft {
  kind: (typeof collectionKinds)[number];
  size: string;
  max: string;
  timeField: string;
  metaField: string;
  granularity: 'seconds' | 'minutes' | 'hours';
  expiry: string;
  viewOn: string;
  pipeline: string;
  collation: string;
  validator: string;
}

export const emptyCollection: CollectionDraft = {
  kind: 'plain',
  size: '',
  max: '',
  timeField: '',
  metaField: '',
  granularity: 'seconds',
  expiry: '',
  viewOn: '',
  pipeline: '',
  collation: '',
  validator: '',
};

export type FormProblems<Draft> = Partial<Record<keyof Draft, SyntaxProblem>>;

export function formProblem(message: string): SyntaxProblem {
  return new SyntaxProblem(message, { start: 0, end: 0 });
}

export function wholeNumber(
  text: string,
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): BsonValue | undefined {
  const digits = text.replace(/[\s_]/g, '');
  if (digits === '') return undefined;
  if (!/^\d+$/.test(digits) || Number(digits) < least || Number(digits) > most)
    throw formProblem(`Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`);
  return Number(digits) < 2 ** 31 ? intOf(Number(digits)) : { type: 'long', value: BigInt(digits) };
}

/** Reads one part of a form into a field, or notes why it cannot be read. A blank part gives no field. */
export function fieldReader<Draft>(
  problems: FormProblems<Draft>,
): (part: keyof Draft, name: string, read: () => BsonValue | undefined, needed?: string) => BsonField[] {
  return (part, name, read, needed) => {
    try {
      const value = read();
      if (!value && needed) throw formProblem(needed);
      return value ? [[name, value]] : [];
    } catch (error) {
      if (!(error instanceof SyntaxProblem)) throw error;
      problems[part] = error;
      return [];
    }
  };
}

export function parseStages(text: string): BsonValue & { type: 'array' } {
  const value = isBlank(text) ? undefined : parseValue(text, { refuseRepeats: true });
  const items = value?.type === 'array' ? value.items : value ? [value] : [];
  if (
    items.some((stage) => stage.type !== 'object' || stage.fields.length !== 1 || !stage.fields[0]?.[0].startsWith('$'))
  )
    throw new SyntaxProblem('Write stages, such as [{ $match: { … } }].', { start: 0, end: text.length });
  return { type: 'array', items };
}

export function collectionNameProblem(name: string): string | undefined {
  if (name === '') return 'A collection needs a name.';
  if (/[$\0]|^\.|\.$/.test(name)) return 'A collection’s name cannot hold $, nor start or end with a dot.';
  return name.startsWith('system.') ? 'Names that start with system. are the server’s own.' : undefined;
}

export function compileCollection(draft: CollectionDraft): {
  options?: BsonDocument;
  problems: FormProblems<CollectionDraft>;
} {
  const problems: FormProblems<CollectionDraft> = {};
  const field = fieldReader(problems);
  const text = (part: keyof CollectionDraft) => (): BsonValue | undefined =>
    draft[part].trim() ? stringOf(draft[part].trim()) : undefined;
  const validator = (): BsonField[] => field('validator', 'validator', () => parseClause(draft.validator));
  const byKind: Record<CollectionDraft['kind'], () => BsonField[]> = {
    plain: validator,
    capped: () => [
      ['capped', { type: 'bool', value: true }],
      ...field('size', 'size', () => wholeNumber(draft.size, 1), 'A capped collection needs a size.'),
      ...field('max', 'max', () => wholeNumber(draft.max, 1)),
      ...validator(),
    ],
    timeseries: () => [
      [
        'timeseries',
        documentOf([
          ...field('timeField', 'timeField', text('timeField'), 'Name the field that holds the time.'),
          ...field('metaField', 'metaField', text('metaField')),
          ['granularity', stringOf(draft.granularity)],
        ]),
      ],
      ...field('expiry', 'expireAfterSeconds', () => wholeNumber(draft.expiry, 1)),
    ],
    view: () => [
      ...field('viewOn', 'viewOn', text('viewOn'), 'Name the collection that it shows.'),
      ...field('pipeline', 'pipeline', () => parseStages(draft.pipeline)),
    ],
  };
  const options = documentOf([
    ...byKind[draft.kind](),
    ...field('collation', 'collation', () => parseClause(draft.collation)),
  ]);
  return { options: Object.keys(problems).length === 0 ? options : undefined, problems };
}
