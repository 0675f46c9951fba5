// This thread turns documents into the text of an exported file. It opens no file, so its death leaves none behind.
import { ByteWriter } from '../../shared/bson/byte-writer';
import { int32At } from '../../shared/bson/layout';
import { JsonWriter } from '../../shared/export/bson-to-json';
import { CsvTable } from '../../shared/export/csv';
import type { ExportOptions } from '../../shared/export/options';
import { handOverBytes } from '../workers/hand-over';
import { lowerThreadPriority } from '../workers/low-priority';
import { serve } from '../workers/serve';

const FIRST_CAPACITY = 2 * 1024 * 1024;

function* documentsIn(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length;) {
    const end = start + int32At(bytes, start);
    yield bytes.subarray(start, end);
    start = end;
  }
}

class JsonEncoder {
  readonly #out: ByteWriter = new ByteWriter(FIRST_CAPACITY);
  readonly #json: JsonWriter;
  readonly #isArray: boolean;
  #isEmpty: boolean = true;

  constructor({ format, plain }: ExportOptions) {
    this.#json = new JsonWriter(this.#out, plain);
    this.#isArray = format === 'json';
  }

  encode(documents: Uint8Array): Uint8Array {
    const out = this.#out;
    out.length = 0;
    for (const document of documentsIn(documents)) {
      if (this.#isArray) out.ascii(this.#isEmpty ? '[\n' : ',\n');
      this.#isEmpty = false;
      this.#json.write(document);
      if (!this.#isArray) out.ascii('\n');
    }
    return out.finish();
  }

  end(): JsonEnding {
    const closing = this.#isEmpty ? '[]\n' : '\n]\n';
    return { text: this.#isArray ? closing : '', wrapped: this.#json.wrapped };
  }
}

export interface JsonEnding {
  text: string;
  /** The number of values that Extended JSON could not spell. */
  wrapped: number;
}

let json: JsonEncoder;
let table: CsvTable;
const utf8 = new TextEncoder();

/** In each of these, `documents` holds whole documents back to back. */
const methods = {
  beginJson(options: ExportOptions): void {
    json = new JsonEncoder(options);
  },
  encodeJson: (documents: Uint8Array): Uint8Array => handOverBytes(json.encode(documents)),
  endJson: (): JsonEnding => json.end(),

  beginCsv(delimiter: string): void {
    table = new CsvTable(delimiter);
  },
  learnColumns(documents: Uint8Array): void {
    for (const document of documentsIn(documents)) table.learn(document);
  },
  csvHeader: (): string => table.header(),
  csvRows(documents: Uint8Array): Uint8Array {
    const rows = Array.from(documentsIn(documents), (document) => table.row(document));
    return handOverBytes(utf8.encode(rows.join('')));
  },
};

export type EncoderMethods = typeof methods;

lowerThreadPriority();
serve(methods);
