// This file reads numbers as people and spreadsheets write them.
import type { DecimalMark } from './options';

const forms: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^([+\-−]?)(\d*|[1-9]\d{0,2}([,'’\u00a0\u202f ])\d{3}(?:\3\d{3})*)(?:\.(\d+))?(e[+-]?\d+)?$/i,
  comma: /^([+\-−]?)(\d*|[1-9]\d{0,2}([.'’\u00a0\u202f ])\d{3}(?:\3\d{3})*)(?:,(\d+))?(e[+-]?\d+)?$/i,
};
const LONGEST = 400;

/** Returns the number with a decimal point and no grouping, or undefined if the text is no number under this mark. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  const [, sign, whole = '', group, fraction, exponent = ''] = (text.length <= LONGEST && forms[mark].exec(text)) || [];
  if (!whole && !fraction) return undefined;
  const digits = group ? whole.replaceAll(group, '') : whole || '0';
  return `${sign && sign !== '+' ? '-' : ''}${digits}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/**
 * Returns true if reading the text as a number would drop something: the zeros of 0042, the plus and spaces of a phone
 * number, or the e of the code 12e3.
 */
export function isCodeLike(text: string): boolean {
  return /^\+|^-?0\d|^-0$|^\d+e\d+$|^\d+( \d+)+$|^\d{1,3}(\.\d{3}){3}$/i.test(text);
}

function significantDigits(plain: string): string {
  return plain.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
}

/** Returns true if a double gives back every digit. */
export function fitsDouble(plain: string): boolean {
  const value = Number(plain);
  return (
    Number.isFinite(value) &&
    ((plain.length <= 15 && value !== 0) || significantDigits(String(value)) === significantDigits(plain))
  );
}
