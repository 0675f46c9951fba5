import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { gridfsContract } from '../../shared/contract/gridfs';
import { SextantError } from '../../shared/errors';
import { safeName } from '../../shared/file-names';
import { limits } from '../../shared/limits';
import { plural } from '../../shared/quantities';
import type { Core } from '../core/core';
import { writeWholeFile } from '../core/files/whole-file';
import type { Handlers } from '../core/ipc/handlers';
import { filterById, findFiles, getFile, partOf, readContent } from './bucket';
import { previewFile } from './preview';
import { removeBucketFile, uploadFile } from './upload';

export function gridfsFeature({ connections, jobs, files, writer }: Core): Handlers<typeof gridfsContract> {
  return {
    list: async ({ bucket, search }, { signal }) => {
      const filter = search
        ? { filename: { $regex: search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), $options: 'i' } }
        : {};
      const found = await findFiles(connections.driver(bucket.connectionId), bucket, filter, signal);
      return { files: found.slice(0, limits.listedFiles), more: found.length > limits.listedFiles };
    },

    preview: async ({ bucket, id }, { signal }) => {
      const driver = connections.driver(bucket.connectionId);
      const file = await getFile(driver, bucket, id, signal);
      return previewFile(file, readContent(driver, bucket, file, signal));
    },

    upload: ({ bucket, paths, consent }) => {
      const write = writer.admit(partOf(bucket, 'files'), consent);
      const what = paths.length === 1 ? basename(paths[0] ?? '') : plural(paths.length, 'file');
      const title = `Upload ${what} to ${bucket.database}.${bucket.bucket}`;
      return write.unjournaledJob({ action: 'An upload', title }, async (permit, job) => {
        let done = 0;
        let total = 0;
        for (const path of paths) {
          const facts = await stat(path);
          if (!facts.isFile()) throw new SextantError('FileError', `${path} is not a plain file.`);
          total += facts.size;
        }
        for (const path of paths) {
          job.update({ step: basename(path) });
          await uploadFile(job, { permit, bucket }, path, (count) => {
            done += count;
            job.update({ progress: done / total });
          });
        }
      });
    },

    download: async ({ bucket, id }, { signal }) => {
      const driver = connections.driver(bucket.connectionId);
      const file = await getFile(driver, bucket, id, signal);
      const path = await files.chooseToSave('Download', safeName(file.name));
      if (path === undefined) return undefined;
      return jobs.start({ title: `Download ${basename(path)}`, connectionIds: [bucket.connectionId] }, async (job) => {
        async function* content(): AsyncGenerator<Uint8Array> {
          let done = 0;
          for await (const piece of readContent(driver, bucket, file, job.signal)) {
            done += piece.length;
            job.update({ progress: done / file.length });
            yield piece;
          }
        }
        await writeWholeFile(path, content());
        job.count({ files: 1, bytes: file.length });
      });
    },

    rename: ({ bucket, id, name, consent }, { signal }) => {
      const target = partOf(bucket, 'files');
      return writer.admit(target, consent).unjournaled('Renaming a file', async (permit) => {
        const { matchedCount } = await permit.run({ signal, target }, ({ collection, options }) =>
          collection(target).updateOne(filterById(id, '_id'), { $set: { filename: name } }, options),
        );
        if (matchedCount === 0) throw new SextantError('NoSuchFile', 'The file is no longer in the bucket.');
      });
    },

    remove: async ({ bucket, id, consent }, { signal }) => {
      const write = writer.admit(partOf(bucket, 'files'), consent);
      const file = await getFile(connections.driver(bucket.connectionId), bucket, id, signal);
      return write.unjournaledJob({ action: 'Deleting a file', title: `Delete ${file.name}` }, async (permit, job) => {
        await removeBucketFile({ permit, bucket }, id);
        job.count({ files: 1, bytes: file.length });
      });
    },
  };
}
