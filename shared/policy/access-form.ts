// This file converts read and write settings to and from the values of a form's controls.
import { messageOf } from '../errors';
import {
  formatTagSets,
  LEAST_STALENESS_SECONDS,
  parseTagSets,
  type Access,
  type ReadChoice,
  type ReadConcernLevel,
  type WriteChoice,
} from './access';

export const INHERIT = 'inherit';

export interface AccessForm {
  mode: ReadChoice['mode'] | typeof INHERIT;
  tags: string;
  staleness: string;
  level: ReadConcernLevel | typeof INHERIT;
  w: 'majority' | 'count' | 'tag' | typeof INHERIT;
  /** The number of members, or the tag set's name. */
  wText: string;
  j: 'default' | 'true' | 'false';
  causal: 'true' | 'false' | typeof INHERIT;
}

const MOST_MEMBERS = 50;

export function formOf({ readPreference, readConcern, writeConcern, causal }: Access): AccessForm {
  const { w, j } = writeConcern ?? {};
  return {
    mode: readPreference?.mode ?? INHERIT,
    tags: formatTagSets(readPreference?.tags ?? []),
    staleness: String(readPreference?.maxStalenessSeconds ?? ''),
    level: readConcern ?? INHERIT,
    w: w === undefined ? INHERIT : w === 'majority' ? w : typeof w === 'number' ? 'count' : 'tag',
    wText: w === undefined || w === 'majority' ? '' : String(w),
    j: j === undefined ? 'default' : `${j}`,
    causal: causal === undefined ? INHERIT : `${causal}`,
  };
}

function wholeNumber(text: string, least: number, most: number, problem: string): number {
  const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
  if (!(value >= least && value <= most)) throw new RangeError(problem);
  return value;
}

function readChoiceOf({ mode, tags, staleness }: AccessForm): ReadChoice | undefined {
  if (mode === INHERIT || mode === 'primary') return mode === INHERIT ? undefined : { mode, tags: [] };
  const problem = `Max staleness is a whole number of seconds, ${LEAST_STALENESS_SECONDS} or more.`;
  const maxStalenessSeconds =
    staleness.trim() === '' ? undefined : wholeNumber(staleness, LEAST_STALENESS_SECONDS, 2 ** 31 - 1, problem);
  return { mode, tags: parseTagSets(tags), maxStalenessSeconds };
}

function writeChoiceOf({ w, wText, j }: AccessForm): WriteChoice | undefined {
  if (w === INHERIT) return undefined;
  if (w === 'tag' && wText.trim() === '') throw new RangeError('Name one of the replica set’s getLastErrorModes.');
  const count = (): number =>
    wholeNumber(
      wText,
      1,
      MOST_MEMBERS,
      `The number of members is from 1 to ${MOST_MEMBERS}. Sextant makes no unacknowledged writes.`,
    );
  return {
    w: w === 'majority' ? w : w === 'tag' ? wText.trim() : count(),
    j: j === 'default' ? undefined : j === 'true',
  };
}

/** A setting with a mistake is left out, and named in `problems`. */
export function readForm(form: AccessForm): { access: Access; problems: Partial<Record<keyof Access, string>> } {
  const problems: Partial<Record<keyof Access, string>> = {};
  const read = <T>(name: keyof Access, reader: (form: AccessForm) => T): T | undefined => {
    try {
      return reader(form);
    } catch (error) {
      problems[name] = messageOf(error);
      return undefined;
    }
  };
  const access: Access = {
    readPreference: read('readPreference', readChoiceOf),
    readConcern: form.level === INHERIT ? undefined : form.level,
    writeConcern: read('writeConcern', writeChoiceOf),
    causal: form.causal === INHERIT ? undefined : form.causal === 'true',
  };
  return { access, problems };
}
