export const importFormats = ['json', 'csv', 'bson'] as const;
export type ImportFormat = (typeof importFormats)[number];

export const columnTypes = [
  'string',
  'int',
  'long',
  'double',
  'decimal',
  'bool',
  'date',
  'objectId',
  'uuid',
  'json',
  'skip',
] as const;
export type ColumnType = (typeof columnTypes)[number];

export const dateOrders = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof dateOrders)[number];

export const decimalMarks = ['point', 'comma'] as const;
export type DecimalMark = (typeof decimalMarks)[number];

export const emptyCells = ['omit', 'null', 'text'] as const;
export const writeModes = ['insert', 'upsert', 'merge'] as const;

export const NO_DOCUMENTS = 'The file holds no documents.';

export interface ColumnChoice {
  /** The column's name in the header. */
  name: string;
  field?: string;
  type?: ColumnType;
}

/** How to read a file. Whatever is left out is worked out from the file. */
export interface ReadOptions {
  format?: ImportFormat;
  encoding?: string;
  delimiter?: string;
  /** Counted from 1; 0 says that there is no header. */
  headerLine?: number;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** For times that name no offset. */
  timeZone?: string;
  empty?: (typeof emptyCells)[number];
  shortRows?: boolean;
  keepApostrophes?: boolean;
  columns?: ColumnChoice[];
}

export interface WriteMode {
  mode: (typeof writeModes)[number];
  /** The dotted paths that say which stored document a row is. */
  key: string[];
}

/** What the file does not say, and someone must before it can be read. */
export interface Question {
  option: 'dateOrder' | 'decimal' | 'headerLine';
  text: string;
  /** Those that may be the header. */
  lines?: number[];
}

/** One document of a file, or why it is none. */
export interface FileRecord {
  /** In a `.bson` file, the document's position. */
  line: number;
  /** As the file has it. */
  source: Uint8Array | string;
  document?: Uint8Array;
  problem?: string;
}

/** Takes a file piece by piece, and returns the records that each piece completes. */
export interface RecordReader<Piece> {
  push(piece: Piece, last: boolean): FileRecord[];
}
