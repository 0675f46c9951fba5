import type { BucketFile, BucketTarget } from '../../../shared/contract/gridfs';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import { formatBytes } from '../../../shared/quantities';
import { bucketsOf, collectionsOf } from '../../core/catalog/catalog-store';
import { askConsent } from '../../core/writes/consent';
import { whyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { showLazyDialog } from '../../ui/Dialog';
import { choosePath } from '../../ui/files';
import { askName, confirmAction } from '../../ui/questions';
import { notifyFailure, notifyProblem } from '../../ui/toasts';

const DEFAULT_BUCKET = 'fs';

export function bucketOfTab({ connectionId, database, bucket }: DatabaseTab): BucketTarget {
  const collections = collectionsOf(connectionId, database);
  return { connectionId, database, bucket: bucket ?? bucketsOf(collections)[0] ?? DEFAULT_BUCKET };
}

export function showUpload(bucket: BucketTarget, paths: string[]): void {
  showLazyDialog(import('./UploadDialog'), { bucket, paths });
}

export function chooseUpload(bucket: BucketTarget): void {
  const barred = whyUnjournaledIsBarred(bucket.connectionId, 'An upload', {
    database: bucket.database,
    anyOf: ['insert'],
  });
  if (barred) notifyProblem(barred);
  else choosePath('file', 'Upload a file', (path) => showUpload(bucket, [path]));
}

export function downloadBucketFile(bucket: BucketTarget, { id }: BucketFile): void {
  call('gridfs.download', { bucket, id }).catch(notifyFailure);
}

export function askToRenameFile(bucket: BucketTarget, file: BucketFile, done: () => void): void {
  askName({
    title: 'Rename the file',
    initial: file.name,
    action: 'Rename',
    barred: whyUnjournaledIsBarred(bucket.connectionId, 'Renaming a file', {
      database: bucket.database,
      anyOf: ['update'],
    }),
    note: () => 'Programs that open it by its name will need the new one.',
    run: async (name) => {
      await call('gridfs.rename', {
        bucket,
        id: file.id,
        name,
        consent: await askConsent(bucket.connectionId, `Rename ${file.name} to ${name}`),
      });
      done();
    },
  });
}

export function askToDeleteFile(bucket: BucketTarget, { id, name, length }: BucketFile): void {
  confirmAction({
    title: `Delete ${name}?`,
    body: `Its ${formatBytes(length)} are removed from the bucket ${bucket.bucket}. This cannot be undone.`,
    action: 'Delete',
    barred: whyUnjournaledIsBarred(bucket.connectionId, 'Deleting a file', {
      database: bucket.database,
      anyOf: ['remove'],
    }),
    run: () =>
      void askConsent(bucket.connectionId, `Delete the file ${name}`)
        .then((consent) => call('gridfs.remove', { bucket, id, consent }))
        .catch(notifyFailure),
  });
}
