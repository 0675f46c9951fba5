// This file lays out generated code. No string in that code holds a raw line break, so indenting is safe.

const LINE_WIDTH = 80;

export function indent(text: string, unit: string): string {
  return text.replace(/^(?=.)/gm, unit);
}

export interface ListStyle {
  unit: string;
  trailingComma: boolean;
  /** The text to put just inside the brackets when the list fits on one line. */
  padding?: string;
}

/** Writes the list on one line if it fits, and otherwise with one item on each line. */
export function formatList(
  open: string,
  items: readonly string[],
  close: string,
  { unit, trailingComma, padding = '' }: ListStyle,
): string {
  const line = items.join(', ');
  if (line === '') return open + close;
  if (line.length + open.length <= LINE_WIDTH - 16 && !line.includes('\n'))
    return open + padding + line + padding + close;
  return `${open}\n${indent(items.join(',\n'), unit)}${trailingComma ? ',' : ''}\n${close}`;
}

/** Joins the parts as lines, leaving out those that are false or undefined. An empty string is a blank line. */
export function joinLines(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter((part) => typeof part === 'string').join('\n');
}

/** Writes a string in double quotes. `escape` writes the characters that could hide or reorder code. */
export function stringLiteral(
  text: string,
  escape: (codePoint: number) => string,
  unsafe: RegExp = /[\p{C}\p{Zl}\p{Zp}]/u,
): string {
  const named: Record<string, string> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };
  return `"${Array.from(text, (char) => named[char] ?? (unsafe.test(char) ? escape(char.codePointAt(0) ?? 0) : char)).join('')}"`;
}

export function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}

/** Writes the `\uXXXX` or `\UXXXXXXXX` escape of Go and Python. */
export function unicodeEscape(codePoint: number): string {
  return codePoint > 0xffff ? `\\U${hex(codePoint, 8)}` : `\\u${hex(codePoint, 4)}`;
}
