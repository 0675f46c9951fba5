import { useState, type ReactNode } from 'react';
import type { BucketTarget } from '../../../shared/contract/gridfs';
import { plural } from '../../../shared/quantities';
import { clip } from '../../../shared/syntax/preview';
import { JobDialog } from '../../core/jobs/JobDialog';
import { openDatabase } from '../../core/tabs/open-tabs';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { TextField } from '../../ui/fields';
import { fileName } from '../../ui/files';

export default function UploadDialog({
  bucket: shown,
  paths,
  close,
}: {
  bucket: BucketTarget;
  paths: string[];
  close: () => void;
}): ReactNode {
  const [name, setName] = useState(shown.bucket);
  const barred = useWhyUnjournaledIsBarred(shown.connectionId, 'An upload', {
    database: shown.database,
    anyOf: ['insert'],
  });
  const start = async (): Promise<string> => {
    const bucket = { ...shown, bucket: name.trim() };
    const id = await call('gridfs.upload', {
      bucket,
      paths,
      consent: await askConsent(bucket.connectionId, `Upload ${plural(paths.length, 'file')} to ${bucket.bucket}`),
    });
    openDatabase(bucket, { page: 'files', bucket: bucket.bucket });
    return id;
  };
  return (
    <JobDialog
      title={`Upload ${plural(paths.length, 'file')}`}
      action="Upload"
      disabled={!name.trim()}
      {...{ barred, start, close }}
    >
      <p className="selectable">{clip(paths.map(fileName).join(', '), 600)}</p>
      <TextField
        label={`Bucket in ${shown.database}`}
        value={name}
        onChange={setName}
        note="A file with the same name stays, and this one becomes its newest revision."
      />
    </JobDialog>
  );
}
