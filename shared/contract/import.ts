import { z } from 'zod';
import { isTimeZone } from '../bson/date';
import {
  columnTypes,
  dateOrders,
  decimalMarks,
  emptyCells,
  importFormats,
  writeModes,
  type ColumnType,
  type ImportFormat,
  type ReadQuestion,
  type ReadOptions,
} from '../import/options';
import { limits } from '../limits';
import { filePath, id, target, writeRequest } from './common';
import { call } from './define';

const name = z.string().max(limits.queryChars);

const readOptions: z.ZodType<ReadOptions> = z.strictObject({
  format: z.enum(importFormats).optional(),
  encoding: z.string().max(40).optional(),
  delimiter: z
    .string()
    .regex(/^[^"\r\n]{1,2}$/)
    .optional(),
  headerLine: z.int().min(0).optional(),
  dateOrder: z.enum(dateOrders).optional(),
  decimal: z.enum(decimalMarks).optional(),
  timeZone: z.string().max(64).refine(isTimeZone).optional(),
  empty: z.enum(emptyCells).optional(),
  shortRows: z.boolean().optional(),
  keepApostrophes: z.boolean().optional(),
  columns: z
    .array(z.strictObject({ name, field: name.optional(), type: z.enum(columnTypes).optional() }))
    .max(limits.csvColumns)
    .optional(),
});

export interface ImportPreview {
  format: ImportFormat;
  encoding: string;
  size: number;
  records: { line: number; document?: Uint8Array; problem?: string }[];
  notes: string[];
  /** The import does not start until the options answer these questions. */
  questions: ReadQuestion[];
  csv?: {
    delimiter: string;
    headerLine: number;
    columns: { name: string; field: string; type: ColumnType; examples: string[] }[];
  };
}

export const importContract = {
  /** Previews under one `previewId` read the collection only once, and keep what they read until `closePreview`. */
  preview: call(
    z.strictObject({ previewId: id.optional(), path: filePath, options: readOptions, target: target.optional() }),
  ).returns<ImportPreview>(),
  closePreview: call(z.strictObject({ previewId: id })).returns(),
  /** Returns the job's id, as every call that starts a job does. */
  start: call(
    writeRequest.extend({
      path: filePath,
      options: readOptions,
      how: z.strictObject({ mode: z.enum(writeModes), key: z.array(name.min(1)).min(1).max(32) }),
    }),
  ).returns<string>(),
};
