// This file describes read preference, read concern and write concern, and which level each one comes from.
import { optionOf, parseUri } from '../connections/uri';

export const readModes = ['primary', 'primaryPreferred', 'secondary', 'secondaryPreferred', 'nearest'] as const;
export const readConcernLevels = ['local', 'available', 'majority', 'linearizable', 'snapshot'] as const;
export const transactionReadLevels: readonly ReadConcernLevel[] = ['local', 'majority', 'snapshot'];
export const LEAST_STALENESS_SECONDS = 90;

export type ReadConcernLevel = (typeof readConcernLevels)[number];
export type TagSet = Record<string, string>;

export interface ReadChoice {
  mode: (typeof readModes)[number];
  /** The tag sets are tried in order, until one matches a member. */
  tags: TagSet[];
  maxStalenessSeconds?: number;
}

export interface WriteChoice {
  /** A number of members, `majority`, or the name of a tag set. */
  w?: number | string;
  j?: boolean;
}

/** The read and write settings of one level. A setting that is left out is inherited from the wider level. */
export interface Access {
  readPreference?: ReadChoice;
  readConcern?: ReadConcernLevel;
  writeConcern?: WriteChoice;
  /** Each read sees all that earlier operations of this connection read or wrote. */
  causal?: boolean;
}

export type AccessSource = 'connection string' | 'connection' | 'database' | 'collection' | 'transaction';
export type AccessLayer = readonly [source: AccessSource, access: Access];

export const accessPresets = {
  strong: {
    readPreference: { mode: 'primary', tags: [] },
    readConcern: 'majority',
    writeConcern: { w: 'majority', j: true },
    causal: true,
  },
  monotonic: {
    readPreference: { mode: 'secondaryPreferred', tags: [] },
    readConcern: 'majority',
    writeConcern: { w: 'majority' },
    causal: true,
  },
  eventual: {
    readPreference: { mode: 'nearest', tags: [] },
    readConcern: 'local',
    writeConcern: { w: 1 },
    causal: false,
  },
} as const satisfies Record<string, Required<Access>>;

/** Returns the value from the narrowest layer that sets `name`. `layers` goes from the widest to the narrowest. */
export function inForce<Name extends keyof Access>(
  layers: readonly AccessLayer[],
  name: Name,
): { value: Access[Name]; source?: AccessSource } {
  const [source, access] = layers.findLast(([, layer]) => layer[name] !== undefined) ?? [];
  return { value: access?.[name], source };
}

export function effectiveAccess(layers: readonly AccessLayer[]): Access {
  return {
    readPreference: inForce(layers, 'readPreference').value,
    readConcern: inForce(layers, 'readConcern').value,
    writeConcern: inForce(layers, 'writeConcern').value,
    causal: inForce(layers, 'causal').value,
  };
}

/** A transaction reads from the primary, and takes only some read concerns. */
export function transactionLayer(below: readonly AccessLayer[], chosen: Access): Access {
  const inherited = inForce(below, 'readConcern').value;
  const usable = inherited === undefined || transactionReadLevels.includes(inherited);
  return {
    readPreference: { mode: 'primary', tags: [] },
    readConcern: chosen.readConcern ?? (usable ? undefined : 'local'),
    writeConcern: chosen.writeConcern,
  };
}

/** Parses text such as `dc:east, use:reports; dc:west; *`, where `*` is any member. Bad text throws a RangeError. */
export function parseTagSets(text: string): TagSet[] {
  const pairOf = (pair: string): [string, string] => {
    const [, name, value] = /^\s*([^:]*[^:\s])\s*:\s*(.*\S)\s*$/.exec(pair) ?? [];
    if (name === undefined || value === undefined)
      throw new RangeError(`Write a tag as name:value, not as "${pair.trim()}".`);
    return [name, value];
  };
  const sets = text.split(';').filter((set) => set.trim() !== '');
  return sets.map((set) => (set.trim() === '*' ? {} : Object.fromEntries(set.split(',').map(pairOf))));
}

export function formatTagSets(tags: readonly TagSet[]): string {
  const format = (set: TagSet): string =>
    Object.entries(set)
      .map((pair) => pair.join(':'))
      .join(', ') || '*';
  return tags.map(format).join('; ');
}

export function accessOfUri(uri: string): Access {
  if (uri === '') return {};
  const parts = parseUri(uri);
  const option = (name: string): string | undefined => optionOf(parts, name);
  const mode = readModes.find((known) => known === option('readPreference'));
  const tags = parts.options
    .filter(([name]) => /^readPreferenceTags$/i.test(name))
    .map(([, set]) =>
      Object.fromEntries(
        set
          .split(',')
          .filter(Boolean)
          .map((pair) => pair.split(':') as [string, string]),
      ),
    );
  const staleness = Number(option('maxStalenessSeconds'));
  const w = option('w');
  const journal = option('journal') ?? option('j');
  return {
    readPreference: mode && { mode, tags, maxStalenessSeconds: staleness > 0 ? staleness : undefined },
    readConcern: readConcernLevels.find((known) => known === option('readConcernLevel')),
    writeConcern:
      (w ?? journal) === undefined
        ? undefined
        : {
            w: w && /^\d+$/.test(w) ? Math.max(1, Number(w)) : w,
            j: journal === undefined ? undefined : journal === 'true',
          },
  };
}

export function describeRead(choice: ReadChoice | undefined): string {
  const { mode = 'primary', tags = [], maxStalenessSeconds } = choice ?? {};
  const parts = [
    mode,
    tags.length > 0 && `tags ${formatTagSets(tags)}`,
    maxStalenessSeconds && `at most ${maxStalenessSeconds} s behind`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function describeWrite({ w, j }: WriteChoice = {}): string {
  return (
    [w !== undefined && `w: ${w}`, j !== undefined && `j: ${j}`].filter(Boolean).join(', ') || 'the server’s default'
  );
}

/** Says why these settings cannot work together, if they cannot. */
export function accessProblem({ readPreference, readConcern, causal }: Access): string | undefined {
  if (readConcern === 'linearizable' && (readPreference?.mode ?? 'primary') !== 'primary')
    return 'A linearizable read needs the read preference primary.';
  if (causal && (readConcern === 'linearizable' || readConcern === 'available'))
    return `Causal consistency does not work with the read concern ${readConcern}.`;
  return undefined;
}
