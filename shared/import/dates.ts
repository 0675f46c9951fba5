// This file reads dates as people and spreadsheets write them.
import { parseDateIn } from '../bson/date';
import type { DateOrder } from './options';

export interface DateParts {
  /** With `open`, day and month may be the other way round. */
  day: number;
  month: number;
  year: string;
  open?: 'dotted' | 'either';
  /** The time in ISO 8601, with its offset if it has one. */
  time: string;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const TIME =
  /(?:T|,?\s+(?:at\s+)?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?\s*(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
// A version number such as 1.2.30 is no date.
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$|^(\d\d?)(\/)(\d\d?)\/(\d\d)$|^(\d\d)(\.)(\d\d)\.(\d\d)$/;
const NAME_SECOND = /^(\d\d?)(?:st|nd|rd|th|\.)?[ -]([a-z]{3,9})\.?,?[ -](\d{4}|\d\d)$/i;
const NAME_FIRST = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/i;
const LONGEST = 60;
export const FIRST_SHORT_YEAR = 1970;

const two = (value: number | string): string => String(value).padStart(2, '0');

function timeOf([, hour = '', minute, second = '00', fraction, half, zone = '']: RegExpExecArray): string {
  const hours = half && Number(hour) <= 12 ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return `T${two(hours)}:${minute}:${second}${fraction ? `.${fraction}` : ''}${zone && (zone.replace(/^(UTC|GMT)/i, '') || 'Z')}`;
}

function named(day: string | undefined, name: string = '', year: string = '', time: string): DateParts | undefined {
  const month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1;
  return day && month ? { day: Number(day), month, year, time } : undefined;
}

export function spellingOfDate(text: string): DateParts | undefined {
  if (text.length > LONGEST) return undefined;
  const clock = TIME.exec(text);
  const date = text.slice(0, clock?.index).replace(WEEKDAY, '');
  const time = clock ? timeOf(clock) : '';
  const first = YEAR_FIRST.exec(date);
  if (first) return { year: first[1] ?? '', month: Number(first[3]), day: Number(first[4]), time };
  const [, day, mark, month, year] = YEAR_LAST.exec(date)?.filter((part) => part !== undefined) ?? [];
  if (year) return { day: Number(day), month: Number(month), year, time, open: mark === '.' ? 'dotted' : 'either' };
  const second = NAME_SECOND.exec(date);
  const leading = NAME_FIRST.exec(date);
  return second ? named(second[1], second[2], second[3], time) : named(leading?.[2], leading?.[1], leading?.[3], time);
}

/**
 * Returns the order that this date proves, `open` if it could have either, and undefined if the order does not matter.
 */
export function orderShown({ open, day, month }: DateParts): DateOrder | 'open' | undefined {
  if (!open || day === month) return undefined;
  return day > 12 ? 'dmy' : month > 12 ? 'mdy' : 'open';
}

export function instantOf(spelling: DateParts, order: DateOrder | undefined, timeZone: string): bigint {
  const shown = orderShown(spelling);
  if (shown === 'open' && !order)
    throw new RangeError('Day and month could be either way round, and no date order is set.');
  const { day, month, year, time, open } = spelling;
  const swapped = open && (order ?? shown) === 'mdy';
  const fullYear =
    year.length === 4 ? year : FIRST_SHORT_YEAR + ((Number(year) + 100 - (FIRST_SHORT_YEAR % 100)) % 100);
  return parseDateIn(`${fullYear}-${two(swapped ? day : month)}-${two(swapped ? month : day)}${time}`, timeZone);
}
