// This file decides from a header and a sample of rows how each column is read. It also lists what had to be assumed
// and what must be asked.
import { isNumeric } from '../bson/value';
import { isEscapedFormula } from '../documents/spreadsheet';
import { limits } from '../limits';
import { formatCount } from '../quantities';
import { clip } from '../syntax/preview';
import { quote } from '../syntax/print';
import type { CellFormat } from './cells';
import type { CsvLayout } from './csv-layout';
import { FIRST_SHORT_YEAR, spellingOfDate } from './dates';
import { dateEvidence, decimalEvidence, filledCells, guessType, type Evidence } from './guess';
import { plainNumber } from './numbers';
import type { ColumnType, DateOrder, DecimalMark, ReadQuestion, ReadOptions } from './options';
import { agreeWithStored, type StoredTypes } from './stored-types';

export interface ColumnPlan {
  name: string;
  field: string;
  type: ColumnType;
  /** Nobody chose the column's type, so a later value that does not fit is kept and not refused. */
  guessed: boolean;
  format: CellFormat;
}

export interface TablePlan {
  columns: ColumnPlan[];
  notes: string[];
  questions: ReadQuestion[];
  /** The columns whose values cannot have the type that their field has in the collection. */
  clashes: string[];
}

const orderWords: Readonly<Record<DateOrder, string>> = { dmy: 'day first', mdy: 'month first' };

function columnNames({ header, headerLine }: CsvLayout, notes: string[]): string[] {
  const taken = new Set<string>();
  return header.map((cell, index) => {
    const clean = cell.replace(/[\ufeff\u200b\0]/g, '').trim();
    const given = isEscapedFormula(clean) ? clean.slice(1) : clean;
    const base = given || `field${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
    taken.add(name);
    if (name !== given && headerLine > 0)
      notes.push(`Column ${index + 1} ${given ? 'repeats a name' : 'has no name'}, so it is called ${name}.`);
    return name;
  });
}

/** Returns the convention that the columns prove, if all that prove one agree. */
function agreed<T>(evidence: readonly (Evidence<T> | undefined)[]): T | undefined {
  const proven = new Set(evidence.flatMap((one) => one?.proves ?? []));
  return proven.size === 1 ? [...proven][0] : undefined;
}

function dateNotes(name: string, texts: readonly string[], { timeZone }: CellFormat): string[] {
  const spellings = texts.flatMap((text) => spellingOfDate(text) ?? []);
  return [
    spellings.some(({ time }) => /^T[\d:.]+$/.test(time)) &&
      `Times in ${name} name no zone, and are read as ${timeZone === 'local' ? 'local time' : timeZone}.`,
    spellings.some(({ year }) => year.length === 2) &&
      `Two-digit years in ${name} are read as ${FIRST_SHORT_YEAR} to ${FIRST_SHORT_YEAR + 99}.`,
    spellings.some(({ time }) => /\.\d{3}0*[1-9]/.test(time)) &&
      `Times in ${name} are cut to milliseconds, which is all that a date holds.`,
  ].filter((note) => note !== false);
}

/** A few words, such as "n/a" or "Total", make text of a column of numbers or dates. */
function strayNote(name: string, texts: readonly string[], format: CellFormat): string[] {
  const isTyped = (text: string): boolean =>
    plainNumber(text, format.decimal) !== undefined || spellingOfDate(text) !== undefined;
  const strays = texts.filter((text) => !isTyped(text));
  if (strays.length === 0 || strays.length * 2 > texts.length) return [];
  return [
    `${name} is read as text because of values such as ${quote(clip(strays[0] ?? '', 40))}. With a type chosen for it, those rows are rejected.`,
  ];
}

export function planColumns(layout: CsvLayout, options: ReadOptions, stored?: StoredTypes): TablePlan {
  if (layout.header.length > limits.csvColumns)
    throw new RangeError(`The file has more than ${formatCount(limits.csvColumns)} columns.`);
  const table: TablePlan = { columns: [], notes: [], questions: layout.question ? [layout.question] : [], clashes: [] };
  const names = columnNames(layout, table.notes);
  const unknown = options.columns?.find(({ name }) => !names.includes(name));
  if (unknown)
    throw new RangeError(`The file has no column named ${unknown.name}. It has ${names.slice(0, 20).join(', ')}.`);
  const rows = layout.rows.filter(
    ({ cells }) =>
      (options.shortRows || cells.length >= names.length) &&
      cells.slice(names.length).join('').trim() === '' &&
      cells.join() !== layout.header.join(),
  );
  const surveys = names.map((name, index) => {
    const texts = filledCells(rows.map(({ cells }) => cells[index]));
    const { field, type } = options.columns?.find((choice) => choice.name === name) ?? {};
    const numbers = !type || isNumeric(type) ? decimalEvidence(texts, !type) : undefined;
    return {
      name,
      field: field?.trim() || name,
      type,
      texts,
      numbers,
      dates: !type || type === 'date' ? dateEvidence(texts, !type) : undefined,
    };
  });
  const semicolons = layout.delimiter.startsWith(';');
  const fileMark = agreed(surveys.map(({ numbers }) => numbers));
  const fileOrder = agreed(surveys.map(({ dates }) => dates));
  const pointProven = surveys.some(({ numbers }) => numbers?.proves === 'point');

  for (const { name, field, type: chosen, texts, numbers, dates } of surveys) {
    // Beside decimal points, a comma in a comma-separated file is a list such as "1,2".
    const own = pointProven && !chosen && layout.delimiter.startsWith(',') ? 'point' : numbers?.proves;
    const usual = numbers?.depends?.includes('.') && !semicolons ? 'point' : undefined;
    const mark: DecimalMark | undefined = options.decimal ?? own ?? fileMark ?? usual;
    const dotted = dates?.depends && spellingOfDate(dates.depends)?.open === 'dotted' ? 'dmy' : undefined;
    const dateOrder = options.dateOrder ?? dates?.proves ?? dotted ?? fileOrder;
    const format: CellFormat = {
      decimal: mark ?? (semicolons ? 'comma' : 'point'),
      dateOrder,
      timeZone: options.timeZone ?? 'UTC',
    };
    const guess = guessType(chosen ? [] : texts, format);
    const { type, clash } = chosen
      ? { type: chosen, clash: undefined }
      : agreeWithStored(guess, (texts.length > 0 && stored?.(field)) || []);
    if (clash) table.clashes.push(`${name} is ${clash} in the collection, and would be stored as ${type}.`);
    else if (!chosen && type !== guess) table.notes.push(`${name} is read as ${type}, which it is in the collection.`);
    table.columns.push({ name, field, type, guessed: !chosen, format });

    if (isNumeric(type) && numbers?.depends && !options.decimal) {
      const { depends } = numbers;
      if (!mark)
        table.questions.push({
          option: 'decimal',
          text: `${depends} in ${name} could be a fraction or a number of thousands.`,
        });
      else if (mark === 'comma' || depends.includes(','))
        table.notes.push(`Numbers in ${name} are read with a decimal ${mark}.`);
    }
    if (guess === 'string' && !chosen) table.notes.push(...strayNote(name, texts, format));
    if (type !== 'date') continue;
    if (dates?.depends && !options.dateOrder) {
      if (dateOrder) table.notes.push(`Dates in ${name}, such as ${dates.depends}, are read ${orderWords[dateOrder]}.`);
      else
        table.questions.push({
          option: 'dateOrder',
          text: `${dates.depends} in ${name} could have the day or the month first.`,
        });
    }
    table.notes.push(...dateNotes(name, texts, format));
  }
  return table;
}
