export const exportFormats = ['json', 'ndjson', 'csv', 'tsv', 'bson'] as const;
export type ExportFormat = (typeof exportFormats)[number];

export interface ExportOptions {
  format: ExportFormat;
  /** The JSON has no type wrappers, for programs that know nothing of MongoDB. */
  plain?: boolean;
  delimiter?: string;
  /** Excel reads UTF-8 only after a byte-order mark. */
  bom?: boolean;
}

export function formatOfFile(path: string): ExportFormat | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(path.toLowerCase())?.[1];
  return extension === 'jsonl' ? 'ndjson' : exportFormats.find((format) => format === extension);
}
