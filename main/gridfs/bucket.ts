// This file reads a GridFS bucket's two collections directly. The driver's own GridFSBucket takes no session or signal,
// so it could not be stopped.
import type { Document } from 'mongodb';
import { valueAt } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { documentFrom } from '../../shared/bson/splice';
import { numberOf, textOf, type BsonValue } from '../../shared/bson/value';
import type { BucketFile, BucketTarget } from '../../shared/contract/gridfs';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Target } from '../../shared/query/target';
import { previewSource } from '../../shared/syntax/preview';
import type { Driver } from '../core/client/driver';
import { fromWire } from '../core/operations/driver-values';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES } from '../core/operations/raw-batches';
import { scan } from '../core/operations/scan';

const CHUNKS_A_REPLY = 16;

export function partOf({ bucket, ...database }: BucketTarget, part: 'files' | 'chunks'): Target {
  return { ...database, collection: `${bucket}.${part}` };
}

/** `id` is the document `{ _id }`. */
export function filterById(id: Uint8Array, field: '_id' | 'files_id'): Document {
  const value = BsonNode.document(id).field('_id');
  if (!value) throw new SextantError('InvalidRequest', 'A file is named by its _id.');
  return fromWire(documentFrom([[field, documentFrom([['$eq', value]])]]).raw);
}

function describeFile(bytes: Uint8Array): BucketFile {
  const file = BsonNode.document(bytes);
  const field = (name: string): BsonValue | undefined => valueAt(file, name);
  const id = file.field('_id') ?? file;
  const metadata = file.field('metadata');
  const uploaded = field('uploadDate');
  return {
    id: Uint8Array.from(documentFrom([['_id', id]]).raw),
    idText: previewSource(id, {}),
    name: textOf(field('filename')) ?? '',
    length: numberOf(field('length')) ?? 0,
    uploadedAt: uploaded?.type === 'date' ? uploaded.ms : undefined,
    metadata: metadata && previewSource(metadata, {}, limits.summaryChars),
  };
}

export async function findFiles(
  driver: Driver,
  bucket: BucketTarget,
  filter: Document,
  signal: AbortSignal,
): Promise<BucketFile[]> {
  const target = partOf(bucket, 'files');
  const limit = limits.listedFiles + 1;
  const found = await operate(driver, { signal, target }, ({ collection, options }) =>
    collection(target)
      .find(filter, { ...options, ...RAW_BATCHES, batchSize: limit, limit, sort: { filename: 1, uploadDate: 1 } })
      .toArray(),
  );
  return (found as unknown as Uint8Array[]).map(describeFile);
}

export async function getFile(
  driver: Driver,
  bucket: BucketTarget,
  id: Uint8Array,
  signal: AbortSignal,
): Promise<BucketFile> {
  const [file] = await findFiles(driver, bucket, filterById(id, '_id'), signal);
  if (!file) throw new SextantError('NoSuchFile', 'The file is no longer in the bucket.');
  return file;
}

/** Fails if a chunk is missing or the sizes do not add up, so that damage never passes for content. */
export async function* readContent(
  driver: Driver,
  bucket: BucketTarget,
  file: BucketFile,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const target = partOf(bucket, 'chunks');
  const damaged = (problem: string): SextantError =>
    new SextantError('DamagedFile', `${file.name} is damaged: ${problem}.`);
  let next = 0;
  let length = 0;
  const batches = scan(driver, { signal, target, batchSize: CHUNKS_A_REPLY }, ({ collection, options }) =>
    collection(target).find(filterById(file.id, 'files_id'), { ...options, ...RAW_BATCHES, sort: { n: 1 } }),
  );
  for await (const batch of batches)
    for (const bytes of batch) {
      const [n, data] = ['n', 'data'].map((name) => valueAt(BsonNode.document(bytes), name));
      if (numberOf(n) !== next || data?.type !== 'binData') throw damaged(`chunk ${next} is missing`);
      next++;
      length += data.bytes.length;
      yield data.bytes;
    }
  if (length !== file.length) throw damaged(`its chunks hold ${length} bytes of ${file.length}`);
}
