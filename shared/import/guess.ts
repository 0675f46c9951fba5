// This file guesses the type of a column from its values. A guess never drops a character that carries meaning.
import { fitsBits } from '../bson/scalars';
import { NULL_WORD, OBJECT_ID, readCell, type CellFormat, type ValueType } from './cells';
import { orderShown, spellingOfDate } from './dates';
import { fitsDouble, isCodeLike, plainNumber } from './numbers';
import { decimalMarks, type DateOrder, type DecimalMark } from './options';

/** The convention that a column's values prove, and an example of a value whose meaning depends on it. */
export interface Evidence<T> {
  proves?: T;
  depends?: string;
}

const DECIMAL_DIGITS = 34;

export function filledCells(cells: readonly (string | undefined)[]): string[] {
  return cells.map((cell) => cell?.trim() ?? '').filter((text) => text !== '' && !NULL_WORD.test(text));
}

/**
 * Returns undefined unless the values are numbers under one decimal mark or the other. With `strict`, all of them must
 * be.
 */
export function decimalEvidence(texts: readonly string[], strict: boolean): Evidence<DecimalMark> | undefined {
  const numbers = texts.filter((text) => decimalMarks.some((mark) => plainNumber(text, mark) !== undefined));
  if (strict && (numbers.length < texts.length || texts.some(isCodeLike))) return undefined;
  const fitting = decimalMarks.filter((mark) => numbers.every((text) => plainNumber(text, mark) !== undefined));
  const depends = numbers.find((text) => plainNumber(text, 'point') !== plainNumber(text, 'comma'));
  return fitting.length === 0 && strict
    ? undefined
    : { proves: fitting.length === 1 ? fitting[0] : undefined, depends };
}

export function dateEvidence(texts: readonly string[], strict: boolean): Evidence<DateOrder> | undefined {
  const spellings = texts.map(spellingOfDate);
  if (strict && spellings.includes(undefined)) return undefined;
  const shown = spellings.map((spelling) => spelling && orderShown(spelling));
  const dayFirst = shown.includes('dmy');
  const monthFirst = shown.includes('mdy');
  return {
    proves: dayFirst === monthFirst ? undefined : dayFirst ? 'dmy' : 'mdy',
    depends: texts[shown.indexOf('open')],
  };
}

function numberType(texts: readonly string[], mark: DecimalMark): ValueType {
  const plain = texts
    .map((text) => (isCodeLike(text) ? undefined : plainNumber(text, mark)))
    .filter((text) => text !== undefined);
  if (plain.length < texts.length) return 'string';
  if (plain.every((text) => /^-?\d+$/.test(text))) {
    const fit = (bits: 32 | 64): boolean => plain.every((text) => text.length < 10 || fitsBits(BigInt(text), bits));
    return fit(32) ? 'int' : fit(64) ? 'long' : 'string';
  }
  if (plain.every(fitsDouble)) return 'double';
  return plain.every((text) => text.length <= DECIMAL_DIGITS && !/e/i.test(text)) ? 'decimal' : 'string';
}

function allRead(type: ValueType, texts: readonly string[], format: CellFormat): boolean {
  try {
    for (const text of texts) readCell(type, text, format);
    return true;
  } catch {
    return false;
  }
}

/** `texts` are trimmed and not empty. */
export function guessType(texts: readonly string[], format: CellFormat): ValueType {
  if (texts.length === 0) return 'string';
  const all = (pattern: RegExp): boolean => texts.every((text) => pattern.test(text));
  const numeric = numberType(texts, format.decimal);
  if (numeric !== 'string') return numeric;
  if (all(/^(true|false)$/i)) return 'bool';
  if (all(OBJECT_ID) && !all(/^\d+$/)) return 'objectId';
  if (all(/^(\[.*\]|\{.*\})$/s) && allRead('json', texts, format)) return 'json';
  // One impossible date, such as 30 February, is a bad row and not a reason to keep every date as text.
  const dated =
    texts.every((text) => spellingOfDate(text)) &&
    texts.some((text) => allRead('date', [text], { ...format, dateOrder: format.dateOrder ?? 'dmy' }));
  return dated ? 'date' : 'string';
}
