// This file reads an index from the specification that the server lists, and finds redundant and unused indexes.
import { sameValue } from '../bson/encode';
import { documentOf, fieldOf, numberOf, subdocument, textOf, type BsonDocument, type BsonValue } from '../bson/value';
import { formatDuration } from '../quantities';
import { printValue } from '../syntax/print';

export interface Index {
  name: string;
  key: BsonDocument;
  unique: boolean;
  sparse: boolean;
  hidden: boolean;
  /** The collection itself is stored in the order of this index. */
  clustered: boolean;
  ttlSeconds?: number;
  partial?: BsonDocument;
  collation?: BsonDocument;
  spec: BsonDocument;
}

export const ID_INDEX = '_id_';

/** Returns false for the `_id` index and a clustered index, which the server makes with their collection. */
export function isSecondaryIndex(spec: BsonDocument): boolean {
  return textOf(fieldOf(spec, 'name')) !== ID_INDEX && !fieldOf(spec, 'clustered');
}

/**
 * The settings that a collation has unless it says otherwise. The defaults of the other settings depend on the locale.
 */
const COLLATION_DEFAULTS: Readonly<Record<string, string>> = {
  strength: '3',
  caseLevel: 'false',
  numericOrdering: 'false',
};

export function readIndex(spec: BsonDocument): Index {
  const flag = (name: string): boolean => {
    const value = fieldOf(spec, name);
    return value?.type === 'bool' ? value.value : Boolean(numberOf(value));
  };
  const name = textOf(fieldOf(spec, 'name')) ?? '';
  const weights = subdocument(spec, 'weights')?.fields ?? [];
  // The server lists a text index by two internal keys, and its real fields as weights.
  const keys = (subdocument(spec, 'key')?.fields ?? []).flatMap(([field, kind]) =>
    field === '_fts' ? weights.map(([one]) => [one, kind] as const) : field === '_ftsx' ? [] : [[field, kind] as const],
  );
  return {
    name,
    key: documentOf(keys),
    unique: flag('unique') || name === ID_INDEX,
    sparse: flag('sparse'),
    hidden: flag('hidden'),
    clustered: flag('clustered'),
    ttlSeconds: numberOf(fieldOf(spec, 'expireAfterSeconds')),
    partial: subdocument(spec, 'partialFilterExpression'),
    collation: subdocument(spec, 'collation'),
    spec,
  };
}

function settingOf(collation: BsonDocument | undefined, name: string): string | undefined {
  const value = collation && fieldOf(collation, name);
  return value && String(numberOf(value) ?? printValue(value));
}

/** `given` may leave out default settings, as a query's collation does. Undefined stands for the simple collation. */
export function sameCollation(full: BsonDocument | undefined, given: BsonDocument | undefined): boolean {
  const locale = (collation: BsonDocument | undefined): string => settingOf(collation, 'locale') ?? '"simple"';
  const names = [...Object.keys(COLLATION_DEFAULTS), ...(given?.fields.map(([name]) => name) ?? [])].filter(
    (name) => name !== 'locale',
  );
  return (
    locale(full) === locale(given) &&
    (!full || names.every((name) => settingOf(full, name) === (settingOf(given, name) ?? COLLATION_DEFAULTS[name])))
  );
}

export function describeCollation(collation: BsonDocument | undefined): string {
  const usual: Record<string, string> = {
    ...COLLATION_DEFAULTS,
    caseFirst: '"off"',
    alternate: '"non-ignorable"',
    maxVariable: '"punct"',
    normalization: 'false',
    backwards: 'false',
  };
  return collation
    ? printValue(
        documentOf(
          collation.fields.filter(([name]) => name !== 'version' && usual[name] !== settingOf(collation, name)),
        ),
      )
    : '{ locale: "simple" }';
}

/** Returns the collection's collation, which a query uses unless it names another. */
export function defaultCollation(indexes: readonly Index[]): BsonDocument | undefined {
  return indexes.find(({ name }) => name === ID_INDEX)?.collation;
}

function isOrdered({ key }: Index): boolean {
  return key.fields.every(([name, kind]) => numberOf(kind) !== undefined && !name.endsWith('$**'));
}

function sameOptional(a: BsonValue | undefined, b: BsonValue | undefined): boolean {
  return a && b ? sameValue(a, b) : a === b;
}

/** A unique or TTL index does more than speed up reads, so it is never redundant or unused. */
function hasDuty({ unique, ttlSeconds }: Index): boolean {
  return unique || ttlSeconds !== undefined;
}

function serves(wider: Index, index: Index): boolean {
  const turns = index.key.fields.map(([name, kind], position) => {
    const [other, otherKind] = wider.key.fields[position] ?? [];
    return other === name ? Math.sign((numberOf(kind) ?? 0) * (numberOf(otherKind) ?? 0)) : 0;
  });
  const complete =
    !wider.hidden && (!wider.sparse || index.sparse) && (!wider.partial || sameOptional(wider.partial, index.partial));
  return (
    isOrdered(wider) &&
    isOrdered(index) &&
    complete &&
    sameOptional(wider.collation, index.collation) &&
    turns.every((turn) => turn !== 0 && turn === turns[0])
  );
}

/**
 * Finds another index that can answer every query that this one can. Of two equal indexes, only the later is redundant.
 */
function coveredBy(index: Index, all: readonly Index[]): Index | undefined {
  if (hasDuty(index)) return undefined;
  return all.find(
    (other, position) =>
      other !== index &&
      serves(other, index) &&
      (hasDuty(other) || !serves(index, other) || position < all.indexOf(index)),
  );
}

export function traitsOf(index: Index): string[] {
  const { key, unique, sparse, hidden, clustered, ttlSeconds, partial, collation } = index;
  return [
    ...new Set(key.fields.flatMap(([name, kind]) => textOf(kind) ?? (name.endsWith('$**') ? 'wildcard' : []))),
    clustered && 'clustered',
    unique && 'unique',
    sparse && 'sparse',
    partial && 'partial',
    ttlSeconds !== undefined && `TTL ${ttlSeconds < 120 ? `${ttlSeconds} s` : formatDuration(ttlSeconds * 1000)}`,
    collation && `collation ${textOf(fieldOf(collation, 'locale'))}`,
    hidden && 'hidden',
  ].filter((trait) => typeof trait === 'string');
}

export interface IndexRemark {
  kind: 'unused' | 'redundant' | 'collation' | 'incomplete';
  text: string;
}

/** `uses` is the count over all members, and is absent unless all of them answered. */
export function remarksOn(
  index: Index,
  all: readonly Index[],
  uses: { ops: number; forMs: number } | undefined,
): IndexRemark[] {
  const wider = coveredBy(index, all);
  const usual = defaultCollation(all);
  const remarks: (IndexRemark | false | undefined)[] = [
    wider && {
      kind: 'redundant',
      text: `${wider.name} starts with the same keys, so it can answer the same queries. Hide this one first, to see whether anything slows.`,
    },
    uses?.ops === 0 &&
      !hasDuty(index) &&
      !index.hidden && {
        kind: 'unused',
        text: `No query on any member has used it in the ${formatDuration(uses.forMs)} that they have all been counting, yet every write maintains it.`,
      },
    isOrdered(index) &&
      all.some(({ name }) => name === ID_INDEX) &&
      !sameOptional(index.collation, usual) && {
        kind: 'collation',
        text: `A query can use it to match or sort text only with the collation ${describeCollation(index.collation)}. One that names none has ${describeCollation(usual)}, and cannot.`,
      },
  ];
  return remarks.filter((remark) => !!remark);
}
