// These are the first instant of the year 0 and the last instant of the year 9999.
const FIRST_READABLE = -62_167_219_200_000n;
const LAST_READABLE = 253_402_300_799_999n;
const ISO_DATE =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?)?\s*(Z|[+-]\d\d(?::?\d\d)?)?$/i;

/** Matches a UTC date in the form that programs write, on a day that every month has. */
const USUAL_DATE =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z$/;

const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** The time zone `local` stands for the computer's own zone. */
function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  let format = offsetFormats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en-US', {
      timeZone: timeZone === 'local' ? undefined : timeZone,
      timeZoneName: 'longOffset',
    });
    offsetFormats.set(timeZone, format);
  }
  return format;
}

export function isTimeZone(timeZone: string): boolean {
  try {
    offsetFormat(timeZone);
    return true;
  } catch {
    return false;
  }
}

function offsetMinutes(offset: string): number {
  const digits = offset.replace(/\D/g, '');
  return (offset.startsWith('-') ? -1 : 1) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

function hasFourDigitYear(ms: bigint): boolean {
  return ms >= FIRST_READABLE && ms <= LAST_READABLE;
}

/** Returns undefined for UTC, and for an offset from before time zones, whose seconds ISO 8601 cannot write. */
function offsetAt(ms: bigint, timeZone: string): string | undefined {
  if (timeZone === 'UTC' || !hasFourDigitYear(ms)) return undefined;
  return /GMT([+-]\d\d:\d\d)$/.exec(offsetFormat(timeZone).format(Number(ms)))?.[1];
}

function offsetMs(offset: string = ''): bigint {
  return BigInt(offsetMinutes(offset) * 60_000);
}

/** Writes ISO 8601 with the zone's offset. Returns undefined for an instant outside the years 0 to 9999. */
export function formatDate(ms: bigint, timeZone: string = 'UTC'): string | undefined {
  if (!hasFourDigitYear(ms)) return undefined;
  const offset = offsetAt(ms, timeZone);
  const wallClock = offset ? ms + offsetMs(offset) : ms;
  // East of Greenwich the last hours of 9999 are in the year 10000, so they stay in UTC.
  if (!offset || !hasFourDigitYear(wallClock)) return new Date(Number(ms)).toISOString();
  return new Date(Number(wallClock)).toISOString().replace('Z', offset);
}

/** Writes a date and a time to the second, as lists show them. */
export function formatMoment(ms: bigint | number, timeZone: string): string {
  return (
    formatDate(typeof ms === 'bigint' ? ms : BigInt(Math.floor(ms) || 0), timeZone)
      ?.slice(0, 19)
      .replace('T', ' ') ?? ''
  );
}

/**
 * Reads a date that matches `USUAL_DATE`, and returns undefined for any other text. It is several times faster than
 * `Date`, which matters in an import.
 */
export function parseUsualDate(text: string): bigint | undefined {
  if (!USUAL_DATE.test(text)) return undefined;
  const two = (at: number): number => (text.charCodeAt(at) - 0x30) * 10 + text.charCodeAt(at + 1) - 0x30;
  const ms = text[19] === '.' ? two(20) * 10 + text.charCodeAt(22) - 0x30 : 0;
  return BigInt(Date.UTC(two(0) * 100 + two(2), two(5) - 1, two(8), two(11), two(14), two(17), ms));
}

/** Reads ISO 8601. A time without an offset is UTC, as in the shell's `ISODate`. */
export function parseDate(text: string): bigint {
  const usual = parseUsualDate(text);
  if (usual !== undefined) return usual;
  const match = ISO_DATE.exec(text.trim());
  if (!match) throw new RangeError('Write a date as 2026-03-04 or 2026-03-04T12:30:00Z.');
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = '', offset = 'Z'] = match;
  const wallClock = `${year}-${month}-${day}T${hour}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}Z`;
  const date = new Date(wallClock);
  // `Date` rolls 30 February over into March.
  if (date.getUTCDate() !== Number(day)) throw new RangeError(`There is no such date or time as ${text}.`);
  return BigInt(date.getTime()) - offsetMs(offset);
}

/** Reads ISO 8601 as someone who sees dates in `timeZone` means it: a time without an offset is in that zone. */
export function parseDateIn(text: string, timeZone: string): bigint {
  const asUtc = parseDate(text);
  if (ISO_DATE.exec(text.trim())?.[8]) return asUtc;
  // The offset depends on the instant, which depends on the offset, so a rough instant is worked out first.
  const roughly = asUtc - offsetMs(offsetAt(asUtc, timeZone));
  // West of Greenwich, the "never" of 9999-12-31 23:59:59 would become a date that few programs can read.
  if (!hasFourDigitYear(roughly)) return asUtc;
  return asUtc - offsetMs(offsetAt(roughly, timeZone));
}
