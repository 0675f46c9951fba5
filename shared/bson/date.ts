const DAY_MS = 86_400_000n;
// A day inside years 1 to 9999, so that no zone's offset pushes a date out of four digits.
const FIRST_READABLE = -62_135_596_800_000n + DAY_MS;
const LAST_READABLE = 253_402_300_799_999n - DAY_MS;
const ISO_DATE =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?)?\s*(Z|[+-]\d\d(?::?\d\d)?)?$/i;

/** As programs write a date, on a day that every month has. */
export const USUAL_DATE =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z$/;

const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** `local` stands for the computer's own zone. */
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

/** ISO 8601 with the zone's offset, or nothing for an instant outside four-digit years. */
export function formatDate(ms: bigint, timeZone: string = 'UTC'): string | undefined {
  if (ms < FIRST_READABLE || ms > LAST_READABLE) return undefined;
  const instant = Number(ms);
  // Offsets from before time zones have seconds, which ISO 8601 cannot write: those dates stay in UTC.
  const offset =
    timeZone === 'UTC' ? undefined : /GMT([+-]\d\d:\d\d)$/.exec(offsetFormat(timeZone).format(instant))?.[1];
  if (!offset) return new Date(instant).toISOString();
  return new Date(instant + offsetMinutes(offset) * 60_000).toISOString().replace('Z', offset);
}

/** To the second, for lists. */
export function formatMoment(ms: bigint | number, timeZone: string): string {
  return (
    formatDate(typeof ms === 'bigint' ? ms : BigInt(Math.floor(ms) || 0), timeZone)
      ?.slice(0, 19)
      .replace('T', ' ') ?? ''
  );
}

/** Several times faster than `Date` reads it, which counts in an import. */
function usualInstant(text: string): bigint {
  const two = (at: number): number => (text.charCodeAt(at) - 0x30) * 10 + text.charCodeAt(at + 1) - 0x30;
  const ms = text[19] === '.' ? two(20) * 10 + text.charCodeAt(22) - 0x30 : 0;
  return BigInt(Date.UTC(two(0) * 100 + two(2), two(5) - 1, two(8), two(11), two(14), two(17), ms));
}

/** Reads ISO 8601. A time without an offset is UTC, as in the shell's `ISODate`. */
export function parseDate(text: string): bigint {
  if (USUAL_DATE.test(text)) return usualInstant(text);
  const match = ISO_DATE.exec(text.trim());
  if (!match) throw new RangeError('Write a date as 2026-03-04 or 2026-03-04T12:30:00Z.');
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = '', offset = 'Z'] = match;
  const wallClock = `${year}-${month}-${day}T${hour}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}Z`;
  const date = new Date(wallClock);
  // `Date` rolls 30 February over into March.
  if (date.getUTCDate() !== Number(day)) throw new RangeError(`There is no such date or time as ${text}.`);
  return BigInt(date.getTime() - offsetMinutes(offset) * 60_000);
}

/** Reads ISO 8601 as someone who sees dates in `timeZone` means it: a time without an offset is in that zone. */
export function parseDateIn(text: string, timeZone: string): bigint {
  const asUtc = parseDate(text);
  if (ISO_DATE.exec(text.trim())?.[8]) return asUtc;
  const offsetAt = (ms: bigint): bigint =>
    BigInt(offsetMinutes(/[+-]\d\d:\d\d$/.exec(formatDate(ms, timeZone) ?? '')?.[0] ?? '') * 60_000);
  // The offset depends on the instant, which depends on the offset: the second step settles it.
  return asUtc - offsetAt(asUtc - offsetAt(asUtc));
}
