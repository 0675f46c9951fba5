import { useState, type ReactNode } from 'react';
import { concatBytes } from '../../../shared/bson/bytes';
import type { BsonNode } from '../../../shared/bson/node';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { documentLabel } from '../../../shared/editing/identity';
import { SextantError } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { plural } from '../../../shared/quantities';
import { namespaceOf } from '../../../shared/query/target';
import { byReference } from '../../core/requests/request-key';
import { useRequest } from '../../core/requests/use-request';
import { askConsent } from '../../core/writes/consent';
import { notifyWritten } from '../../core/writes/undo';
import { WriteButton } from '../../core/writes/WriteButton';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { DiffTable } from '../../results/DiffTable';
import { DocumentCard } from '../../results/DocumentCard';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Placeholder, Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { whyAccountMayNot } from './edit-rules';
import { OtherCollectionNote } from './OtherCollectionNote';
import { querySessionOf } from './query-session';
import { readStored, showStored } from './stored-documents';
import { dropEdit, identityIn, keyIn } from './unsaved-edits';

interface Props {
  tab: CollectionTab;
  documents: readonly BsonNode[];
  close: () => void;
}

const FIELDS_OF_MANY = 4;

/** Shows the documents whole and as they are stored now, and deletes each only if it is still unchanged. */
export default function DeleteDialog({ tab, documents, close }: Props): ReactNode {
  const { id, target } = tab;
  const [shownUuid] = useState(querySessionOf(tab).uuid);
  const [wanted, setWanted] = useState(documents);
  const { value, error } = useRequest([id, target, byReference(wanted)], (signal) =>
    readStored({ id, target }, wanted, signal),
  );
  const stored = value?.documents.all ?? [];
  const identity = value?.documents.identity ?? identityIn(id);
  const count = plural(value ? stored.length : wanted.length, 'document');

  const deleting = useAction(async () => {
    const consent = await askConsent(target.connectionId, `Delete ${count} from ${namespaceOf(target)}`);
    const { entry, failures } = await call('editing.remove', {
      target,
      consent,
      identity,
      documents: concatBytes(stored.map(({ raw }) => raw)),
    });
    const failed = new Set(failures.map(({ index }) => index));
    const gone = entry?.counts.deleted ? stored.filter((_, index) => !failed.has(index)) : [];
    for (const document of gone) dropEdit(tab.id, document);
    showStored(
      tab,
      gone.map((document) => [document, undefined]),
    );
    if (entry && gone.length > 0) notifyWritten(`Deleted ${plural(gone.length, 'document')}`, [entry]);
    const [first] = failures;
    if (!first) return close();
    setWanted(stored.filter((document) => !gone.includes(document)));
    const culprit = stored[first.index];
    throw new SextantError(
      'NotDeleted',
      `${culprit && documentLabel(culprit, identity)} was not deleted. ${first.error.message}`,
      {
        hint: 'What is left is shown as it is now.',
      },
    );
  });

  const problem = error ?? deleting.error;
  const footer = (
    <>
      <WriteNote connectionId={target.connectionId} irreversible={whyAccountMayNot(tab, 'insert')} />
      <Button onClick={close}>Cancel</Button>
      <WriteButton connectionId={target.connectionId} tone="danger" disabled={stored.length === 0 || deleting.running}>
        Delete
      </WriteButton>
    </>
  );
  return (
    <Dialog
      title={`Delete ${count} from ${namespaceOf(target)}?`}
      width={720}
      barred={value?.undeletable}
      onClose={close}
      onSubmit={deleting.run}
      footer={footer}
    >
      {problem && <Problem error={problem} />}
      {!value && !error && <Placeholder title="Reading what is stored now" />}
      {value && stored.length < wanted.length && (
        <p className="muted">Already deleted by someone else: {plural(wanted.length - stored.length, 'document')}.</p>
      )}
      <OtherCollectionNote seen={[shownUuid]} now={value?.documents.identity} />
      {stored.slice(0, limits.changesPage).map((document) => (
        <DocumentCard key={keyIn(id, document)} document={document} identity={identity}>
          <DiffTable before={document} most={stored.length > 1 ? FIELDS_OF_MANY : undefined} />
        </DocumentCard>
      ))}
      {stored.length > limits.changesPage && (
        <p className="muted">And {plural(stored.length - limits.changesPage, 'more document')}.</p>
      )}
    </Dialog>
  );
}
