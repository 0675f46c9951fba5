// This file splits delimited text into rows that know their line numbers.
import Papa from 'papaparse';
import { limits } from '../limits';

export interface CsvRow {
  line: number;
  text: string;
  cells: string[];
  problem?: string;
}

export interface CsvDialect {
  delimiter: string;
  /** With `\n`, a carriage return before it is dropped, so the two may be mixed. */
  newline: '\n' | '\r';
}

const BAD_QUOTES = 'A quote is not closed, or stands inside a quoted cell without being doubled.';

export function isBlankRow({ cells, problem }: CsvRow): boolean {
  return !problem && cells.every((cell) => /^[\s\x1a\0]*$/.test(cell));
}

export class CsvRows {
  #pending: string = '';
  #wanted: number = 0;
  #line: number = 1;

  constructor(private readonly dialect: CsvDialect) {}

  push(piece: string, last: boolean): CsvRow[] {
    this.#pending += piece;
    if (!last && this.#pending.length < this.#wanted) return [];
    const rows: CsvRow[] = [];
    while (this.#readRows(rows, last)) {
      // A stray quote takes in the rows after it. Only its own line is given up.
      const end = this.#pending.indexOf(this.dialect.newline) + 1 || this.#pending.length;
      rows.push({ line: this.#line++, text: this.#pending.slice(0, end), cells: [], problem: BAD_QUOTES });
      this.#pending = this.#pending.slice(end);
    }
    this.#wanted = Math.min(this.#pending.length * 2, limits.recordBytes + 1);
    return rows;
  }

  /** Takes whole rows from the pending text. Returns true if it stopped at one with bad quotes. */
  #readRows(rows: CsvRow[], last: boolean): boolean {
    const { newline } = this.dialect;
    // The parser would drop a byte-order mark at the start without counting it.
    const pending = this.#pending.replace(/^\ufeff+/, '');
    const whole = last ? pending + newline : pending.slice(0, pending.lastIndexOf(newline) + 1);
    const overlong = pending.length > limits.recordBytes;
    if (overlong && whole === '') throw new RangeError(`Line ${this.#line} has no end.`);
    let from = 0;
    let broken = false;
    Papa.parse<string[]>(whole, {
      ...this.dialect,
      step: ({ data: cells, errors, meta: { cursor } }, parser) => {
        if (errors.length > 0) {
          broken = last || overlong || errors.some(({ code }) => code === 'InvalidQuotes');
          return parser.abort();
        }
        if (cursor === from) return;
        const text = whole.slice(from, cursor);
        const final = cells.length - 1;
        if (text.endsWith('\r\n') && !/"\r+\n$/.test(text.slice(-4)))
          while (cells[final]?.endsWith('\r')) cells[final] = cells[final].slice(0, -1);
        rows.push({ line: this.#line, text, cells });
        for (let at = text.indexOf(newline); at >= 0; at = text.indexOf(newline, at + 1)) this.#line++;
        from = cursor;
      },
    });
    this.#pending = pending.slice(from);
    return broken;
  }
}
