// This file finds what separates a file's cells, and where its table begins.
import { clip } from '../syntax/preview';
import { CsvRows, isBlankRow, type CsvDialect, type CsvRow } from './csv-rows';
import { spellingOfDate } from './dates';
import type { ReadQuestion, ReadOptions } from './options';

export interface CsvLayout extends CsvDialect {
  /** This is 0 if the file has no header. */
  headerLine: number;
  header: string[];
  /** The rows of the sample below the header. */
  rows: CsvRow[];
  notes: string[];
  question?: ReadQuestion;
}

const DELIMITERS = ['\t', ';', ',', '|'];
const TRIAL_CHARS = 64 * 1024;
const MOST_TITLE_ROWS = 30;
const DECLARATION = /^"?sep=(.)"?[\r\n]/i;

function mostFrequent(numbers: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of numbers) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { value, count };
}

function filledRows(text: string, dialect: CsvDialect, whole: boolean): CsvRow[] {
  return new CsvRows(dialect).push(text, whole).filter((row) => !isBlankRow(row));
}

/** Returns the delimiter that cuts the most rows into the same number of cells. */
function findDelimiter(sample: string, newline: CsvDialect['newline'], whole: boolean): string {
  const trial = sample.slice(0, Math.max(TRIAL_CHARS, sample.indexOf(newline, TRIAL_CHARS) + 1));
  const scores = DELIMITERS.map((plain) => {
    const unquoted = trial.replace(/"[^"]*"/g, '""');
    const spaced = plain !== '\t' && unquoted.includes(`${plain} `) && !new RegExp(`\\${plain}(?! )`).test(unquoted);
    const delimiter = spaced ? `${plain} ` : plain;
    const rows = filledRows(trial, { delimiter, newline }, whole && trial === sample);
    const { value: width, count } = mostFrequent(rows.map(({ cells }) => cells.length).filter((length) => length > 1));
    return { delimiter, width, count: count * 3 >= rows.length || count > 2 ? count : 0 };
  });
  const [best] = scores.sort((a, b) => b.count - a.count || b.width - a.width);
  return best?.count ? best.delimiter : ',';
}

function usedWidth({ cells }: CsvRow): number {
  return cells.findLastIndex((cell) => cell.trim() !== '') + 1;
}

function looksLikeData({ cells }: CsvRow): boolean {
  return cells.some((cell) => /^\s*-?\d[\d.,]*\s*$/.test(cell) || spellingOfDate(cell.trim()) !== undefined);
}

/** A title is narrower than the table under it. */
function findHeader(rows: readonly CsvRow[]): CsvRow | undefined {
  const top = rows.slice(0, MOST_TITLE_ROWS);
  const { value: width } = mostFrequent(rows.map(usedWidth).filter((used) => used > 1));
  const full = top.find((row) => usedWidth(row) >= width);
  return full && !looksLikeData(full) ? full : (top.find((row) => usedWidth(row) > 1) ?? rows[0]);
}

/** With only text below, a line of plain names right above the header may be the header itself. */
function doubtHeader(all: readonly CsvRow[], header: CsvRow): ReadQuestion | undefined {
  const [first, second] = all;
  if (!first || second !== header || header.line !== first.line + 1 || all.some(looksLikeData)) return undefined;
  if (!first.cells.every((cell) => /^[\p{L}_][\p{L}\d_.]*$/u.test(cell.trim()))) return undefined;
  return {
    option: 'headerLine',
    text: `Line ${first.line} (${clip(first.text.trim(), 40)}) could be the header, or a title above it.`,
    lines: [first.line, header.line],
  };
}

export function findLayout(sample: string, whole: boolean, options: ReadOptions): CsvLayout {
  const unquoted = sample.slice(0, TRIAL_CHARS).replace(/"[^"]*"/g, '');
  const newline =
    unquoted.includes('\r') && !unquoted.trimEnd().includes('\n') && !unquoted.includes('\r\n') ? '\r' : '\n';
  const declared = DECLARATION.exec(sample)?.[1];
  const delimiter = options.delimiter ?? declared ?? findDelimiter(sample, newline, whole);
  const all = filledRows(sample, { delimiter, newline }, whole).slice(declared ? 1 : 0);
  const { headerLine: asked } = options;
  const header =
    asked === undefined
      ? findHeader(all.filter(({ text }) => !/^#(\s|$)/.test(text) || text.includes(`#${delimiter}`)))
      : all.find(({ line }) => line === asked);
  if (asked && !header)
    throw new RangeError(`Line ${asked} is empty or past the start of the file, so it cannot be the header.`);
  if (header?.problem) throw new RangeError(`The header on line ${header.line} cannot be read. ${header.problem}`);
  // A header of one name says that the commas under it are text.
  const unused = DELIMITERS.find((one) => !sample.includes(one));
  if (asked && header?.cells.length === 1 && !options.delimiter && !declared && unused)
    return findLayout(sample, whole, { ...options, delimiter: unused });
  const headerLine = header?.line ?? 0;
  const notes = all
    .filter(({ line }) => line < headerLine)
    .map(({ line, text }) => `Line ${line} stands above the header and is left out: ${clip(text.trim(), 60)}`);
  if (header && asked === undefined && looksLikeData(header))
    notes.push(
      `Line ${headerLine} is taken as the header, although it holds a number or a date. Header line 0 says that there is none.`,
    );
  const rows = all.filter(({ line }) => line > headerLine);
  const names =
    header?.cells ?? Array.from({ length: mostFrequent(rows.map(({ cells }) => cells.length)).value }, () => '');
  // A separator at the end of every line makes no column.
  const width = header ? rows.reduce((most, row) => Math.max(most, usedWidth(row)), usedWidth(header)) : names.length;
  const question = header && asked === undefined ? doubtHeader(all, header) : undefined;
  return { delimiter, newline, headerLine, header: names.slice(0, width), rows, notes, question };
}
