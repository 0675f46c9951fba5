import { z } from 'zod';
import { bsonBytes, collectionName, consent, databaseTarget, filePath } from './common';
import { call } from './define';

const bucket = databaseTarget.extend({ bucket: collectionName });
export type BucketTarget = z.infer<typeof bucket>;

export interface BucketFile {
  /** The file's id, encoded as the document `{ _id }`. */
  id: Uint8Array;
  idText: string;
  name: string;
  length: number;
  uploadedAt?: bigint;
  metadata?: string;
}

export type FilePreview =
  { kind: 'image'; url: string } | { kind: 'text'; text: string; cut: boolean } | { kind: 'none'; reason: string };

const file = z.strictObject({ bucket, id: bsonBytes });

export const gridfsContract = {
  list: call(z.strictObject({ bucket, search: z.string().max(1024) })).returns<{
    files: BucketFile[];
    more: boolean;
  }>(),
  preview: call(file).returns<FilePreview>(),
  upload: call(z.strictObject({ bucket, paths: z.array(filePath).min(1).max(1000), consent })).returns<string>(),
  /** Asks the user where to write, and returns the job's id, or undefined if the user cancels. */
  download: call(file).returns<string | undefined>(),
  rename: call(file.extend({ name: filePath, consent })).returns(),
  remove: call(file.extend({ consent })).returns<string>(),
};
