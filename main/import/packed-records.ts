// Records cross from the reader's thread in two buffers, because cloning an object for each would hold the main thread.
import { ByteWriter } from '../../shared/bson/byte-writer';
import type { FileRecord } from '../../shared/import/options';

export interface PackedRecords {
  /** Each record's source, followed by its document unless the source is the document. */
  bytes: Uint8Array;
  /** Each record has four numbers: its line, the end of its source, and the start and the end of its document. */
  places: Float64Array;
  /** The problem of each record that has one, by the record's position. */
  problems: Map<number, string>;
}

const PLACE_NUMBERS = 4;

function packedLength({ source, document }: FileRecord): number {
  return source.length + (document && document !== source ? document.length : 0);
}

export function packRecords(records: readonly FileRecord[]): PackedRecords {
  const out = new ByteWriter(records.reduce((sum, record) => sum + packedLength(record), 0));
  const places = new Float64Array(records.length * PLACE_NUMBERS);
  const problems = new Map<number, string>();
  records.forEach(({ line, source, document, problem }, index) => {
    const sourceStart = out.length;
    if (typeof source === 'string') out.text(source);
    else out.raw(source);
    const sourceEnd = out.length;
    if (document && document !== source) out.raw(document);
    const at = index * PLACE_NUMBERS;
    places[at] = line;
    places[at + 1] = sourceEnd;
    places[at + 2] = document === source ? sourceStart : sourceEnd;
    places[at + 3] = out.length;
    if (problem !== undefined) problems.set(index, problem);
  });
  return { bytes: out.bytes, places, problems };
}

/** The records are views of the packed bytes. A source that was text is now its UTF-8. */
export function unpackRecords({ bytes, places, problems }: PackedRecords): FileRecord[] {
  const records: FileRecord[] = [];
  let start = 0;
  for (let at = 0; at < places.length; at += PLACE_NUMBERS) {
    const line = places[at] as number;
    const source = bytes.subarray(start, places[at + 1]);
    const end = places[at + 3] as number;
    const problem = problems.get(records.length);
    if (problem === undefined) records.push({ line, source, document: bytes.subarray(places[at + 2], end) });
    else records.push({ line, source, problem });
    start = end;
  }
  return records;
}
