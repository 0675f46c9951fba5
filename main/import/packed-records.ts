// Records cross from the reader's thread in a few buffers, because cloning an object for each would hold the main thread.
import { concatBytes } from '../../shared/bson/bytes';
import type { FileRecord } from '../../shared/import/options';

export interface PackedRecords {
  /** The documents, back to back. */
  documents: Uint8Array;
  /** The sources that are bytes, back to back. A source that is its own document is left out. */
  sourceBytes: Uint8Array;
  /** The sources that are text, back to back. */
  sourceText: string;
  /** Each record has four numbers: its line, the length of its document, and the kind and the length of its source. */
  numbers: Float64Array;
  /** The problem of each record that has one, by the record's position. */
  problems: Map<number, string>;
}

const NUMBERS_A_RECORD = 4;
const sourceKinds = { bytes: 0, text: 1, document: 2 } as const;

export function packRecords(records: readonly FileRecord[]): PackedRecords {
  const documents: Uint8Array[] = [];
  const sourceBytes: Uint8Array[] = [];
  const sourceTexts: string[] = [];
  const numbers = new Float64Array(records.length * NUMBERS_A_RECORD);
  const problems = new Map<number, string>();
  const addSource = ({ source, document }: FileRecord): number => {
    if (source === document) return sourceKinds.document;
    if (typeof source === 'string') {
      sourceTexts.push(source);
      return sourceKinds.text;
    }
    sourceBytes.push(source);
    return sourceKinds.bytes;
  };
  records.forEach((record, index) => {
    const { line, source, document, problem } = record;
    if (document) documents.push(document);
    if (problem !== undefined) problems.set(index, problem);
    const at = index * NUMBERS_A_RECORD;
    numbers[at] = line;
    numbers[at + 1] = document?.length ?? 0;
    numbers[at + 2] = addSource(record);
    numbers[at + 3] = source.length;
  });
  return {
    documents: concatBytes(documents),
    sourceBytes: concatBytes(sourceBytes),
    sourceText: sourceTexts.join(''),
    numbers,
    problems,
  };
}

/** Returns the parts that can move to another thread without a copy. */
export function buffersOf({ documents, sourceBytes, numbers }: PackedRecords): ArrayBufferView[] {
  return [documents, sourceBytes, numbers];
}

/** The records are views of the packed bytes. */
export function unpackRecords({ documents, sourceBytes, sourceText, numbers, problems }: PackedRecords): FileRecord[] {
  const records: FileRecord[] = [];
  let documentStart = 0;
  let bytesStart = 0;
  let textStart = 0;
  for (let at = 0; at < numbers.length; at += NUMBERS_A_RECORD) {
    const line = numbers[at] as number;
    const document = documents.subarray(documentStart, documentStart + (numbers[at + 1] as number));
    documentStart += document.length;
    const sourceLength = numbers[at + 3] as number;
    let source: FileRecord['source'] = document;
    if (numbers[at + 2] === sourceKinds.bytes) {
      source = sourceBytes.subarray(bytesStart, bytesStart + sourceLength);
      bytesStart += sourceLength;
    } else if (numbers[at + 2] === sourceKinds.text) {
      source = sourceText.slice(textStart, textStart + sourceLength);
      textStart += sourceLength;
    }
    const problem = problems.get(records.length);
    records.push(problem === undefined ? { line, source, document } : { line, source, problem });
  }
  return records;
}
