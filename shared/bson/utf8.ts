// Servers store invalid UTF-8 without complaint. Each such byte becomes the lone surrogate
// U+DC80..U+DCFF, which no valid text contains, so it can be flagged and written back unchanged.

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();
const SHORT = 24;
const ESCAPE_BASE = 0xdc00;
const LONE_SURROGATE = /(\p{Surrogate})/u;

/** Returns the length of the UTF-8 sequence at `at`, or 0 if the sequence is not valid. */
export function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] ?? 0;
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const second = bytes[at + 1] ?? 0;
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  for (let next = 2; next < length; next++) if (((bytes[at + next] ?? 0) & 0xc0) !== 0x80) return 0;
  return length;
}

function decodeEscaping(bytes: Uint8Array): string {
  let text = '';
  let validFrom = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length === 0) {
      if (at > validFrom) text += decoder.decode(bytes.subarray(validFrom, at));
      text += String.fromCharCode(ESCAPE_BASE + (bytes[at] ?? 0));
      validFrom = at + 1;
    }
    at += length || 1;
  }
  return text + decoder.decode(bytes.subarray(validFrom));
}

/** Most names are short and ASCII, and calling the platform's decoder costs more than this loop. */
function decodeShortAscii(bytes: Uint8Array, from: number, to: number): string | undefined {
  const codes = new Array<number>(to - from);
  for (let at = from; at < to; at++) {
    const code = bytes[at] ?? 0;
    if (code >= 0x80) return undefined;
    codes[at - from] = code;
  }
  return String.fromCharCode(...codes);
}

export function decodeUtf8(bytes: Uint8Array, from: number = 0, to: number = bytes.length): string {
  const short = to - from <= SHORT ? decodeShortAscii(bytes, from, to) : undefined;
  try {
    return short ?? decoder.decode(bytes.subarray(from, to));
  } catch {
    return decodeEscaping(bytes.subarray(from, to));
  }
}

export function hasInvalidUtf8(text: string): boolean {
  return !text.isWellFormed();
}

/** Returns false if the text holds half of a surrogate pair that does not stand for an invalid byte. */
export function isEncodable(text: string): boolean {
  return text.isWellFormed() || !/[\ud800-\udc7f\udd00-\udfff]/u.test(text);
}

export function encodeUtf8(text: string): Uint8Array {
  if (text.length <= SHORT && !/[^\0-\x7f]/.test(text)) {
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return bytes;
  }
  if (text.isWellFormed()) return encoder.encode(text);
  if (!isEncodable(text)) throw new RangeError('The text holds half of a surrogate pair.');
  const pieces = text.split(LONE_SURROGATE);
  return Uint8Array.from(
    pieces.flatMap((piece, index) => (index % 2 ? [piece.charCodeAt(0) - ESCAPE_BASE] : [...encoder.encode(piece)])),
  );
}
