import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { isNumeric } from '../bson/value';
import { SextantError } from '../errors';
import { limits } from '../limits';
import { formatBytes, formatCount } from '../quantities';
import { plainText } from '../syntax/preview';
import type { PrintOptions } from '../syntax/print';

const FORMULA = /^'*(\s*[=+\-@]|[\t\r])/;

/** A leading apostrophe keeps a spreadsheet from running text as a formula. Text that looks guarded gets one more. */
export function escapeFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function isEscapedFormula(text: string): boolean {
  return text.startsWith("'") && FORMULA.test(text);
}

function escape(text: string): string {
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function cellText(node: BsonNode | undefined, options: PrintOptions): string {
  if (!node) return '';
  const text = plainText(valueOf(node), options);
  return isNumeric(node.type) && /^-?\d/.test(text) ? text : escapeFormula(text);
}

function tooMuch(limit: string): SextantError {
  return new SextantError('TooLarge', `At most ${limit} can be copied at once. Select less.`);
}

/** Returns tab-separated text, which spreadsheets take from the clipboard. */
export function spreadsheetText(
  documents: readonly BsonNode[],
  paths: readonly (readonly string[])[],
  options: PrintOptions & { headers?: boolean },
): string {
  if (documents.length * paths.length > limits.copyCells) throw tooMuch(`${formatCount(limits.copyCells)} cells`);
  const rows = documents.map((document) => paths.map((path) => document.at(path)));
  const bytes = rows.flat().reduce((sum, node) => sum + (node?.byteLength ?? 0), 0);
  if (bytes > limits.copyBytes) throw tooMuch(formatBytes(limits.copyBytes));
  const lines = rows.map((row) => row.map((node) => cellText(node, options)));
  if (options.headers) lines.unshift(paths.map((path) => escapeFormula(path.join('.'))));
  // One cell is as often pasted into an editor as into a sheet, so it is quoted only if it would split.
  const only = lines.length === 1 && paths.length === 1 ? lines[0]?.[0] : undefined;
  if (only !== undefined && !/^"|[\t\r\n]/.test(only)) return only;
  return lines.map((cells) => cells.map(escape).join('\t')).join('\n');
}
