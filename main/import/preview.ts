// The reader's thread makes the preview of an import from the first records of the file.
import type { ImportPreview } from '../../shared/contract/import';
import { NO_DOCUMENTS } from '../../shared/import/options';
import { limits } from '../../shared/limits';
import type { ImportSource } from './source';

const EXAMPLES = 3;
const EXAMPLE_CHARS = 60;

async function firstRecords(source: ImportSource, most: number): Promise<ImportPreview['records']> {
  const records: ImportPreview['records'] = [];
  let bytes = 0;
  for await (const some of source.records()) {
    for (const { line, document, problem } of some) {
      // The document is copied, because a message would carry the whole buffer behind a view.
      records.push({ line, document: document && new Uint8Array(document), problem });
      bytes += document?.length ?? 0;
      if (records.length >= most || bytes > limits.pageBytes) return records;
    }
  }
  return records;
}

function describeCsv({ layout, table }: NonNullable<ImportSource['csv']>): ImportPreview['csv'] {
  const rows = layout.rows.slice(0, limits.importPreview);
  return {
    delimiter: layout.delimiter,
    headerLine: layout.headerLine,
    columns: table.columns.map(({ name, field, type }, index) => ({
      name,
      field,
      type,
      examples: rows
        .map(({ cells }) => cells[index]?.slice(0, EXAMPLE_CHARS) ?? '')
        .filter(Boolean)
        .slice(0, EXAMPLES),
    })),
  };
}

export async function previewOf(source: ImportSource, most: number = limits.importPreview): Promise<ImportPreview> {
  const records = await firstRecords(source, most);
  const notes = source.takeNotes();
  if (records.length === 0) notes.push(NO_DOCUMENTS);
  const { format, encoding = 'utf-8', csv, file } = source;
  return {
    format,
    encoding,
    size: file.size,
    records,
    notes: notes.slice(0, limits.jobNotes),
    questions: csv?.table.questions ?? [],
    csv: csv && describeCsv(csv),
  };
}
