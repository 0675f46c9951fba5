// The fields of the form for a new collection compile to the options of `create`.
import type { BsonNode } from '../bson/node';
import { documentOf, stringOf, type BsonDocument, type BsonField, type BsonValue } from '../bson/value';
import type { Capability } from '../capabilities/capabilities';
import { parseClause } from '../query/compile';
import { fieldReader, parseStages, wholeNumber, type FormProblems } from '../syntax/form';

export interface CollectionDraft {
  kind: 'plain' | 'capped' | 'timeseries' | 'view';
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

const optionCapabilities: ReadonlyMap<string, Capability> = new Map([
  ['timeseries', 'timeSeries'],
  ['clusteredIndex', 'clusteredCollections'],
  ['changeStreamPreAndPostImages', 'changeStreamImages'],
]);

/** Returns the capabilities that a deployment needs to create a collection with these options. */
export function capabilitiesForOptions({ fields }: BsonDocument): Capability[] {
  return fields.flatMap(([name]) => optionCapabilities.get(name) ?? []);
}

export const TIME_SERIES_KEEPS_NAME = 'The server cannot rename a time series. Copy it to the new name, then drop it.';

/** `spec` is the collection's entry in `listCollections`. */
export function isCapped(spec: BsonNode): boolean {
  return spec.at(['options', 'capped'])?.raw[0] === 1;
}
