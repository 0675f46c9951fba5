import { useState, type ReactNode } from 'react';
import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import { databaseNameProblem, namespaceOf, sameTarget } from '../../../shared/query/target';
import { useCollections } from '../../core/catalog/catalog-store';
import { isOpen, useConnections } from '../../core/connections/connection-store';
import { JobDialog } from '../../core/jobs/JobDialog';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { subjectOf, type OperationProps } from '../../results/operation';
import { Checkbox, Field, Select, TextField } from '../../ui/fields';
import { describeScope } from '../export/scope';

export default function CopyDialog({ target: source, operation, close }: OperationProps): ReactNode {
  const open = useConnections().connections.filter(isOpen);
  const [target, setTarget] = useState({ ...source, collection: `${source.collection}_copy` });
  const [replace, setReplace] = useState(false);
  const { connectionId, database, collection } = target;
  const exists = useCollections(connectionId, database)?.some(({ name }) => name === collection);
  const barred = useWhyUnjournaledIsBarred(connectionId, 'A copy', { database, anyOf: WRITING_DOCUMENTS });
  const problem = databaseNameProblem(database);
  const itself = sameTarget(source, target);
  const start = async (): Promise<string> => {
    const consent = await askConsent(connectionId, `Copy ${namespaceOf(source)} to ${namespaceOf(target)}`);
    return call('dump.copy', {
      source,
      subject: subjectOf(operation),
      target,
      mode: exists && replace ? 'upsert' : 'insert',
      consent,
    });
  };
  return (
    <JobDialog
      title={`Copy ${namespaceOf(source)}`}
      width={600}
      action="Copy"
      disabled={Boolean(barred ?? problem) || !collection || itself}
      note={<WriteNote connectionId={connectionId} irreversible="History keeps no copies." />}
      {...{ start, close, barred }}
    >
      <p>
        {describeScope(operation)}{' '}
        {exists
          ? 'The collection exists, and keeps its own options and indexes.'
          : 'The new collection gets the same options and indexes.'}
      </p>
      <Field label="To the connection" note="Only open connections are listed.">
        <Select
          label="To the connection"
          value={connectionId}
          choices={open.map(({ id, name }) => ({ value: id, label: name }))}
          onChange={(id) => setTarget({ ...target, connectionId: id })}
        />
      </Field>
      <div className="field-grid">
        <TextField
          label="Database"
          value={database}
          problem={problem}
          onChange={(text) => setTarget({ ...target, database: text })}
        />
        <TextField
          label="Collection"
          value={collection}
          problem={itself ? 'This is the source itself.' : undefined}
          onChange={(text) => setTarget({ ...target, collection: text })}
        />
      </div>
      {exists && !itself && (
        <Checkbox
          label="Replace documents with the same _id, which are otherwise rejected"
          checked={replace}
          onChange={setReplace}
        />
      )}
    </JobDialog>
  );
}
