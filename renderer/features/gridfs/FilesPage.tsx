import { FolderOpen, RefreshCw, Upload } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import { limits } from '../../../shared/limits';
import { formatBytes, formatCount } from '../../../shared/quantities';
import { bucketsOf, useCollections } from '../../core/catalog/catalog-store';
import { useEverythingChanged } from '../../core/data-changes/data-changes';
import { useCall } from '../../core/requests/use-request';
import { useSettings } from '../../core/settings/settings-store';
import { Split } from '../../core/tabs/Split';
import { updateTab } from '../../core/tabs/tab-store';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { Button, IconButton } from '../../ui/Button';
import { SearchInput, Select } from '../../ui/fields';
import { RowList } from '../../ui/RowList';
import { Answered, Placeholder } from '../../ui/states';
import { useAfterTypingPause } from '../../ui/use-after-typing-pause';
import { bucketOfTab, chooseUpload, downloadBucketFile } from './file-actions';
import { FileDetails } from './FileDetails';
import './gridfs.css';

export function FilesPage({ tab }: { tab: DatabaseTab }): ReactNode {
  const { connectionId, database } = tab;
  const known = bucketsOf(useCollections(connectionId, database));
  const { bucket: name } = bucketOfTab(tab);
  const bucket = useMemo(() => ({ connectionId, database, bucket: name }), [connectionId, database, name]);
  const [typed, setTyped] = useState('');
  const [search, setSearch] = useState('');
  const afterPause = useAfterTypingPause(typed);
  if (afterPause !== undefined && afterPause !== search) setSearch(afterPause);
  const [selectedId, select] = useState<string>();
  const { timeZone } = useSettings();
  const writable = !useWhyNoWrites(connectionId);
  const answer = useCall('gridfs.list', { bucket, search });
  useEverythingChanged(connectionId, database, answer.reload);
  return (
    <>
      <div className="toolbar">
        <div className="toolbar-choice wide">
          <Select
            label="Bucket"
            value={name}
            choices={[...new Set([...known, name])].map((value) => ({ value, label: `Bucket ${value}` }))}
            onChange={(next) => updateTab(tab, { bucket: next })}
          />
        </div>
        <SearchInput
          label="Search files"
          placeholder="Search by name"
          maxLength={200}
          value={typed}
          onChange={setTyped}
        />
        <IconButton label="Refresh" icon={RefreshCw} onClick={answer.reload} />
        {writable && (
          <Button icon={Upload} onClick={() => chooseUpload(bucket)}>
            Upload
          </Button>
        )}
      </div>
      <Answered answer={answer} waiting="Listing files…" retry={answer.reload}>
        {({ files, more }) => {
          if (files.length === 0)
            return (
              <Placeholder
                icon={FolderOpen}
                title={search ? 'No file has this in its name' : `The GridFS bucket ${name} has no files`}
                detail={writable && !search && 'Upload one, or drop files here.'}
              />
            );
          const selected = files.findIndex(({ id }) => id.join() === selectedId);
          const file = files[selected];
          return (
            <Split
              name="file details"
              edge="right"
              size={380}
              minSize={320}
              pane={file && <FileDetails bucket={bucket} file={file} onChanged={answer.reload} />}
            >
              <RowList
                label="Files"
                className="file-list"
                items={files}
                selected={selected}
                onSelect={({ id }) => select(id.join())}
                onOpen={(one) => downloadBucketFile(bucket, one)}
                heading={() => (
                  <>
                    <span>Name</span>
                    <span className="right">Size</span>
                    <span className="right">Uploaded</span>
                  </>
                )}
              >
                {(one) => (
                  <>
                    <span className="clip">{one.name}</span>
                    <span className="right">{formatBytes(one.length)}</span>
                    <span className="right muted">
                      {one.uploadedAt !== undefined && formatMoment(one.uploadedAt, timeZone)}
                    </span>
                  </>
                )}
              </RowList>
              {more && (
                <p className="banner muted">
                  These are the first {formatCount(limits.listedFiles)} by name. Search to find others.
                </p>
              )}
            </Split>
          );
        }}
      </Answered>
    </>
  );
}
