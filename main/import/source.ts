// A file as records, whatever its format.
import { isUtf8 } from 'node:buffer';
import { decodeUtf8 } from '../../shared/bson/utf8';
import { messageOf } from '../../shared/errors';
import { BsonRecords } from '../../shared/import/bson-records';
import { planColumns, type Table } from '../../shared/import/columns';
import { findLayout, type Layout } from '../../shared/import/csv-layout';
import { CsvRecords, NOT_UTF8 } from '../../shared/import/csv-records';
import { JsonRecords } from '../../shared/import/json-records';
import { bsonFromText } from '../../shared/import/json-to-bson';
import type { FileRecord, ImportFormat, ReadOptions, RecordReader } from '../../shared/import/options';
import type { StoredTypes } from '../../shared/import/stored-types';
import { limits } from '../../shared/limits';
import { clip } from '../../shared/syntax/preview';
import { FileBytes, unreadable } from '../core/files/file-bytes';
import { asUtf8, checkEncoding } from './encoding';

const MOST_CONTROL_RUNS = 10;

export type Note = (text: string, topic?: string) => void;

function roundedNote(digits: string, line: number): string {
  return `${clip(digits, 40)} on line ${line} has more digits than a double keeps. Such numbers are rounded; { "$numberDecimal": "…" } keeps 34.`;
}

function jsonRecord(source: Uint8Array, line: number, encoded?: Uint8Array): FileRecord {
  try {
    return isUtf8(source)
      ? { line, source, document: encoded ?? bsonFromText(source) }
      : { line, source, problem: NOT_UTF8 };
  } catch (error) {
    return { line, source, problem: messageOf(error) };
  }
}

async function* through<Piece>(
  pieces: AsyncIterable<Piece>,
  reader: RecordReader<Piece>,
  nothing: Piece,
): AsyncGenerator<FileRecord[], void> {
  for await (const piece of pieces) yield reader.push(piece, false);
  yield reader.push(nothing, true);
}

function startsLikeBson(start: Buffer): boolean {
  const length = start.length < 5 ? 0 : start.readInt32LE();
  return length >= 5 && length <= start.length && start[length - 1] === 0 && start[1] !== 0x22 && (start[4] ?? 0) <= 19;
}

export class ImportSource {
  format: ImportFormat = 'json';
  encoding: string | undefined;
  /** Of delimited text. */
  csv: { layout: Layout; table: Table } | undefined;

  private constructor(
    readonly file: FileBytes,
    private readonly options: ReadOptions,
    private readonly note: Note,
  ) {}

  /** Reads only the start of the file. */
  static async open(
    path: string,
    options: ReadOptions,
    note: Note,
    stored?: () => Promise<StoredTypes>,
  ): Promise<ImportSource> {
    if (options.encoding) checkEncoding(options.encoding);
    const source = new ImportSource(await FileBytes.open(path), options, note);
    await source.#survey(stored);
    return source;
  }

  async *records(): AsyncGenerator<FileRecord[]> {
    if (this.format === 'bson')
      return yield* through<Uint8Array>(this.file.read(), new BsonRecords(), new Uint8Array());
    if (this.csv) {
      const reader = new CsvRecords(this.csv.layout, this.csv.table.columns, this.options, (topic, text) =>
        this.note(text, topic),
      );
      return yield* through(this.#text(), reader, '');
    }
    const reader = new JsonRecords(jsonRecord, (digits, line) => this.note(roundedNote(digits, line), 'rounded'));
    yield* through<Uint8Array>(this.#utf8(), reader, new Uint8Array());
    if (reader.inArray)
      yield [
        {
          line: reader.line,
          source: '',
          problem: 'The array has no closing bracket: the file may have been cut short.',
        },
      ];
  }

  #utf8(): AsyncGenerator<Buffer> {
    return asUtf8(this.file.read(), this.options.encoding, (encoding, guessed) => {
      this.encoding = encoding;
      if (guessed)
        this.note(
          `The file is not UTF-8. It is read as ${encoding}, which is a guess: if letters look wrong, name the encoding.`,
        );
    });
  }

  async *#text(): AsyncGenerator<string> {
    for await (const piece of this.#utf8()) yield decodeUtf8(piece);
  }

  async #survey(stored?: () => Promise<StoredTypes>): Promise<void> {
    const { options, file } = this;
    const extension = /\.(\w+)(\.gz)?$/.exec(file.path.toLowerCase())?.[1] ?? '';
    const named = /^(nd)?jsonl?$/.test(extension)
      ? 'json'
      : /^[ct]sv$/.test(extension)
        ? 'csv'
        : extension === 'bson'
          ? 'bson'
          : undefined;
    let format = options.format ?? named;
    for await (const start of file.read()) {
      format ??= startsLikeBson(start) ? 'bson' : undefined;
      break;
    }
    if (format === 'bson') return void (this.format = format);
    let [sample, whole] = ['', true];
    for await (const piece of this.#text()) {
      sample += piece;
      whole =
        sample.length < limits.guessChars ||
        (format === 'csv' && !/[\r\n][^]*?[^\r\n][\r\n]/.test(sample) && sample.length < limits.documentBytes);
      if (!whole) break;
    }
    if ((sample.slice(0, 1000).match(/[\0-\x08\x0e-\x19]+/g)?.length ?? 0) > MOST_CONTROL_RUNS)
      throw unreadable('The file is not text.', 'Sextant imports JSON, CSV, TSV and BSON.');
    if (/\.rejects(-\d+)?\.jsonl$/.test(file.path) && /^\{"(line|document)":\d+,"cause":/.test(sample))
      throw unreadable(
        'This is the list of what an import rejected, and not the rows themselves.',
        'Correct the text of each entry, and save those rows as a file like the original.',
      );
    this.format = format ?? (/^\s*([[{\x1e]|\/[/*]|$)/.test(sample) ? 'json' : 'csv');
    if (this.format !== 'csv') return;
    const layout = findLayout(sample, whole, options);
    const table = planColumns({ ...layout, rows: layout.rows.slice(0, limits.guessRows) }, options, await stored?.());
    this.csv = { layout, table };
    for (const text of [...layout.notes, ...table.clashes, ...table.notes]) this.note(text);
  }
}
