// This file makes short text for a cell or a row, at a cost that does not depend on the size of the value.
import { formatDate } from '../bson/date';
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { formatDecimal, formatDouble } from '../bson/scalars';
import { decodeUtf8, hasInvalidUtf8 } from '../bson/utf8';
import { readUuid } from '../bson/uuid';
import { typeLabels, type BsonValue } from '../bson/value';
import { limits } from '../limits';
import { formatBytes } from '../quantities';
import { printName, printValue, quote, type PrintOptions } from './print';

export function clip(text: string, most: number = limits.previewChars): string {
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

function stringStart({ bytes, start, end }: BsonNode, most: number): string {
  let cut = Math.min(end - 1, start + 4 + (most + 2) * 4);
  // The cut moves back to the start of a character, or it would itself look like invalid UTF-8.
  for (let step = 0; step < 3 && ((bytes[cut] ?? 0) & 0xc0) === 0x80; step++) cut--;
  return clip(decodeUtf8(bytes.subarray(start + 4, cut)), most);
}

/** Returns true if the node's name, or the part of its string that a preview shows, is not UTF-8. */
export function showsInvalidUtf8(node: BsonNode): boolean {
  return (
    hasInvalidUtf8(node.name) || (node.type === 'string' && hasInvalidUtf8(stringStart(node, limits.previewChars)))
  );
}

/** Prints the value in the chosen syntax. The text ends in … if it is cut. */
export function previewSource(node: BsonNode, options: PrintOptions, most: number = limits.previewChars): string {
  if (node.type === 'string') return quote(stringStart(node, most));
  if (!node.isContainer) {
    const large = node.byteLength > Math.max(most, limits.previewChars) * 4;
    return large ? `${typeLabels[node.type]}(… ${formatBytes(node.byteLength)})` : printValue(valueOf(node), options);
  }
  let text = '';
  for (const child of node.children()) {
    if (text) text += ', ';
    if (text.length >= most) {
      text += '…';
      break;
    }
    if (node.type === 'object') text += `${printName(clip(child.name), options)}: `;
    text += previewSource(child, options, Math.max(most - text.length, 0));
  }
  if (node.type === 'array') return `[${text}]`;
  return text ? `{ ${text} }` : '{}';
}

/** Prints a value without its constructor or quotes, for places that show its type another way. */
export function plainText(value: BsonValue, options: PrintOptions): string {
  switch (value.type) {
    case 'string':
      return value.value;
    case 'long':
      return String(value.value);
    case 'double':
      return formatDouble(value.value);
    case 'decimal':
      return formatDecimal(value.bytes);
    case 'objectId':
      return value.hex;
    case 'date':
      return formatDate(value.ms, options.timeZone) ?? `${value.ms} ms`;
    case 'binData':
      return readUuid(value, options.legacyUuid)?.text ?? printValue(value, options);
    default:
      return printValue(value, options);
  }
}

export function previewPlain(node: BsonNode, options: PrintOptions, most: number = limits.previewChars): string {
  if (node.type === 'string') {
    const text = stringStart(node, most);
    // Quotes appear only where bare text would hide something.
    const quoted = quote(text);
    return text === '' || text !== text.trim() || /\\[^"\\]/.test(quoted.replaceAll('\\\\', '')) ? quoted : text;
  }
  const small = !node.isContainer && node.byteLength <= limits.previewChars;
  return small ? plainText(valueOf(node), options) : previewSource(node, options, most);
}
