import { skipToken } from '@tanstack/react-query';
import { FolderOpen } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import type { ErrorData } from '../../../shared/errors';
import { formatBytes } from '../../../shared/quantities';
import { databaseNameProblem, type DatabaseTarget } from '../../../shared/query/target';
import { useCollections } from '../../core/catalog/catalog-store';
import { JobDialog } from '../../core/jobs/JobDialog';
import { useCall } from '../../core/requests/use-request';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Field, TextField } from '../../ui/fields';
import { choosePath } from '../../ui/files';
import { Problem } from '../../ui/states';

const OBSTRUCTED: ErrorData = {
  name: 'NotSupported',
  message: 'Some of this dump cannot be restored here.',
  hint: 'To restore the rest, move the files of what is marked out of the dump.',
  labels: [],
};

export default function RestoreDialog({
  target: { connectionId, database: opened },
  close,
}: {
  target: DatabaseTarget;
  close: () => void;
}): ReactNode {
  const [dir, setDir] = useState<string>();
  const [database, setDatabase] = useState(opened);
  const problem = databaseNameProblem(database);
  const wanted = problem ? opened : database;
  const {
    latest: entries = [],
    value,
    error,
  } = useCall('dump.inspect', dir ? { dir, target: { connectionId, database: wanted } } : skipToken);
  const present = new Set(useCollections(connectionId, database)?.map(({ name }) => name));
  const barred = useWhyUnjournaledIsBarred(connectionId, 'A restore', { database, anyOf: WRITING_DOCUMENTS });
  const clashes = entries.some(({ name }) => present.has(name));
  const obstructed = entries.some(({ obstacle }) => obstacle);
  const choose = (): void => choosePath('folder', 'Choose a dump', setDir);
  const start = async (): Promise<string> =>
    call('dump.restore', {
      target: { connectionId, database },
      dir: dir ?? '',
      consent: await askConsent(connectionId, `Restore a dump into ${database}`),
    });
  return (
    <JobDialog
      title="Restore a dump"
      width={640}
      action="Restore"
      disabled={!value?.length || clashes || obstructed || Boolean(problem ?? barred)}
      note={<WriteNote connectionId={connectionId} irreversible="It only adds collections." />}
      {...{ start, close, barred }}
    >
      <Field label="Dump">
        <div className="row">
          <Button icon={FolderOpen} onClick={choose}>
            Choose a folder…
          </Button>
          <span className="grow clip muted" title={dir}>
            {dir ?? 'One that Sextant or mongodump wrote.'}
          </span>
        </div>
      </Field>
      <TextField
        label="Into the database"
        value={database}
        onChange={setDatabase}
        problem={
          problem ??
          (clashes ? 'A restore replaces no collection. Name another database, or drop those that exist.' : undefined)
        }
      />
      {error && <Problem error={error} />}
      {!error && obstructed && <Problem error={OBSTRUCTED} />}
      {!error && entries.length > 0 && (
        <div className="box" role="region" aria-label="Content of the dump" tabIndex={0}>
          <table className="list-table">
            <thead>
              <tr>
                <th>Collection</th>
                <th className="numeric">Indexes</th>
                <th className="numeric">Size</th>
              </tr>
            </thead>
            <tbody>
              {entries.map(({ name, type, indexes, bytes, obstacle }) => (
                <tr key={name}>
                  <td className={obstacle && 'wraps'}>
                    {name} {type !== 'collection' && <span className="badge">{type}</span>}{' '}
                    {present.has(name) && <span className="badge failed">exists</span>}{' '}
                    {obstacle && <span className="badge failed">cannot be restored</span>}
                    {obstacle && <p className="muted small">{obstacle}</p>}
                  </td>
                  <td className="numeric">{type !== 'view' && indexes}</td>
                  <td className="numeric">{type !== 'view' && formatBytes(bytes)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </JobDialog>
  );
}
