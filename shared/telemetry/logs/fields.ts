// This file reads the fields of a parsed line, which may hold anything.

export type Fields = Record<string, unknown>;

const LONGEST_NAME = 300;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function textIn(value: unknown, most: number = LONGEST_NAME): string | undefined {
  return typeof value === 'string' ? (value.length > most ? value.slice(0, most) : value) : undefined;
}

/** Reads a count, an id or a duration. */
export function amountIn(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && value < Infinity ? value : undefined;
}

export function parseFields(text: string): Fields | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isFields(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Parses JSON that a driver cut short, up to its last whole value. */
export function parseCut(text: string): Fields {
  const closers: string[] = [];
  let whole = '{}';
  let end = 0;
  let closing = '';
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
      continue;
    }
    if (char === '{' || char === '[') closers.push(char === '{' ? '}' : ']');
    else if (char === '}' || char === ']') closers.pop();
    else if (char !== ',' && char !== ':') continue;
    // The name before a colon says more of a shape than its value does, so it is kept with a null.
    end = char === ',' ? at : at + 1;
    closing = (char === ':' ? 'null' : '') + closers.toReversed().join('');
  }
  if (end > 0) whole = text.slice(0, end) + closing;
  return parseFields(whole) ?? {};
}
