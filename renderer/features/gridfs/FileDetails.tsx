import { Download, Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatDate } from '../../../shared/bson/date';
import type { BucketFile, BucketTarget, FilePreview } from '../../../shared/contract/gridfs';
import { formatBytes, plural } from '../../../shared/quantities';
import { useCall } from '../../core/requests/use-request';
import { useSettings } from '../../core/settings/settings-store';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { Button } from '../../ui/Button';
import { Answered, Facts } from '../../ui/states';
import { downloadBucketFile, askToDeleteFile, askToRenameFile } from './file-actions';

function Content({ preview, name }: { preview: FilePreview; name: string }): ReactNode {
  if (preview.kind === 'none') return <p className="muted">No preview. {preview.reason}</p>;
  if (preview.kind === 'image') return <img className="file-image" src={preview.url} alt={name} />;
  return (
    <pre className="box file-text selectable" role="region" aria-label="Content" tabIndex={0}>
      {preview.text}
      {preview.cut && '…\n\nDownload the file to see the rest.'}
    </pre>
  );
}

export function FileDetails({
  bucket,
  file,
  onChanged,
}: {
  bucket: BucketTarget;
  file: BucketFile;
  onChanged: () => void;
}): ReactNode {
  const { id, idText, name, length, uploadedAt, metadata } = file;
  const { timeZone } = useSettings();
  const writable = !useWhyNoWrites(bucket.connectionId);
  const answer = useCall('gridfs.preview', { bucket, id });
  return (
    <section className="stack detail-pane" aria-label="Selected file">
      <h2 className="selectable">{name}</h2>
      <div className="row">
        <Button icon={Download} onClick={() => downloadBucketFile(bucket, file)}>
          Download
        </Button>
        {writable && (
          <Button icon={Pencil} onClick={() => askToRenameFile(bucket, file, onChanged)}>
            Rename
          </Button>
        )}
        {writable && (
          <Button icon={Trash2} onClick={() => askToDeleteFile(bucket, file)}>
            Delete
          </Button>
        )}
      </div>
      <Facts
        facts={{
          Size: length < 1000 ? formatBytes(length) : `${formatBytes(length)} (${plural(length, 'byte')})`,
          Uploaded: uploadedAt === undefined ? undefined : formatDate(uploadedAt, timeZone),
          Id: <code>{idText}</code>,
          Metadata: metadata && <code>{metadata}</code>,
        }}
      />
      <Answered answer={answer} waiting="Reading…">
        {(preview) => <Content preview={preview} name={name} />}
      </Answered>
    </section>
  );
}
