import { ObjectId } from 'bson';
import { useMemo, useRef, useState, type ReactNode } from 'react';
import { concatBytes } from '../../../shared/bson/bytes';
import { valueOf } from '../../../shared/bson/decode';
import type { BsonNode } from '../../../shared/bson/node';
import { toNode, withChild } from '../../../shared/bson/splice';
import { arrayOf, single } from '../../../shared/bson/value';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { asCreated } from '../../../shared/editing/conventions';
import { idOf } from '../../../shared/editing/identity';
import { parseDocuments, problemAt, type TypedDocument } from '../../../shared/editing/text';
import type { ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { plural } from '../../../shared/quantities';
import { emptyDraft } from '../../../shared/query/draft';
import { namespaceOf } from '../../../shared/query/target';
import { printValue } from '../../../shared/syntax/print';
import { tryParse, isBlank, type SyntaxProblem } from '../../../shared/syntax/tree';
import { announceCatalogChanged, announceDocumentsChanged } from '../../core/data-changes/data-changes';
import { printOptions } from '../../core/settings/settings-store';
import { newCollectionTab } from '../../core/tabs/open-tabs';
import { askConsent } from '../../core/writes/consent';
import { notifyWritten } from '../../core/writes/undo';
import { WriteButton } from '../../core/writes/WriteButton';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { FieldNote } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { notifyProblem } from '../../ui/toasts';
import { useAction } from '../../ui/use-action';
import { useAfterTypingPause } from '../../ui/use-after-typing-pause';
import { DocumentText } from './DocumentText';
import { conventionsFor, whyAccountMayNot } from './edit-rules';
import { putText, unsavedOf, useUnsaved, type TextDraft } from './unsaved-edits';
import { useInsertPreview } from './use-insert-preview';

/** Sending the same text again sends the same ids, so an insert whose outcome was unknown cannot be made twice. */
const madeIds = new WeakMap<TextDraft, BsonNode[]>();

function describe(tab: CollectionTab, typed: readonly TypedDocument[]): string {
  const { version, created, updated } = conventionsFor(tab);
  const lacking = ['_id', version, created, updated].filter(
    (field) => field && typed.some(({ document }) => !document.at(field.split('.'))),
  );
  return `${plural(typed.length, 'document')}.${lacking.length > 0 ? ` Filled in where missing: ${lacking.join(', ')}.` : ''}`;
}

function showInserted({ target }: CollectionTab, documents: readonly BsonNode[]): void {
  const ids = arrayOf(documents.slice(0, limits.pageDocuments).map((document) => valueOf(idOf(document))));
  const draft = { ...emptyDraft, filter: printValue(single('_id', single('$in', ids)), printOptions()) };
  newCollectionTab(target, { draft, applied: draft });
}

export default function InsertDialog({ tab, close }: { tab: CollectionTab; close: () => void }): ReactNode {
  const { id, target } = tab;
  const draft = useUnsaved(id).texts.get('');
  const text = draft?.text ?? '';
  const setText = (next: string): void => putText(id, '', next.trim() === '' ? undefined : { text: next });
  const afterPause = useAfterTypingPause(text);
  const parsed = useMemo(
    () => (afterPause === undefined || isBlank(afterPause) ? undefined : tryParse(() => parseDocuments(afterPause))),
    [afterPause],
  );
  const [refused, setRefused] = useState<{ text: string; problem: SyntaxProblem; error?: ErrorData }>();
  const preview = useInsertPreview(tab, parsed?.value);
  const insert = useRef<HTMLButtonElement>(null);

  const complete = ({ document }: TypedDocument, index: number, ids: BsonNode[]): BsonNode => {
    ids[index] ??= toNode({ type: 'objectId', hex: new ObjectId().toHexString() });
    const made = ids[index];
    return asCreated(
      document.field('_id') ? document : withChild(document, '_id', made),
      conventionsFor(tab),
      Date.now(),
    );
  };

  const inserting = useAction(async () => {
    const { value: typed, problem } = tryParse(() => parseDocuments(text));
    if (problem) return setRefused({ text, problem });
    if (!draft) return;
    const ids = madeIds.get(draft) ?? [];
    madeIds.set(draft, ids);
    // The text may be sent before its preview has come, and documents must never be evicted unannounced.
    if (await preview.hasNews(typed)) return;
    const consent = await askConsent(
      target.connectionId,
      `Insert ${plural(typed.length, 'document')} into ${namespaceOf(target)}`,
    );
    const documents = typed.map((one, index) => complete(one, index, ids));
    const { entry, failures } = await call('editing.insert', {
      target,
      consent,
      documents: concatBytes(documents.map(({ raw }) => raw)),
    });
    const failed = new Set(failures.map(({ index }) => index));
    const inserted = entry?.counts.inserted ? documents.filter((_, index) => !failed.has(index)) : [];
    if (entry && inserted.length > 0) {
      notifyWritten(`Inserted ${plural(inserted.length, 'document')}`, [entry], {
        label: 'Show',
        run: () => showInserted(tab, inserted),
      });
      announceDocumentsChanged(target);
      void announceCatalogChanged(target);
    }
    const left =
      inserted.length === 0
        ? text
        : typed.flatMap(({ tree }, index) => (failed.has(index) ? text.slice(tree.start, tree.end) : [])).join('\n');
    const [first] = failures;
    // What has been typed since it was sent stays.
    if (unsavedOf(id).texts.get('') !== draft) return first && notifyProblem(first.error.message);
    if (left !== text) setText(left);
    if (!first) return close();
    const culprit = inserted.length === 0 ? typed[first.index] : parseDocuments(left)[0];
    const hint =
      inserted.length > 0
        ? 'The others were inserted. Only those that were refused are left above.'
        : typed.length > 1
          ? `This is document ${first.index + 1}. None was inserted.`
          : undefined;
    if (culprit)
      setRefused({ text: left, problem: problemAt(culprit.tree, first.error), error: { ...first.error, hint } });
  });

  const { problem, error = inserting.error } = refused?.text === text ? refused : { problem: parsed?.problem };
  const footer = (
    <>
      <WriteNote
        connectionId={target.connectionId}
        irreversible={preview.value?.irreversible ?? whyAccountMayNot(tab, 'remove')}
      >
        {parsed?.value && describe(tab, parsed.value)}
      </WriteNote>
      <Button
        onClick={() => {
          setText('');
          close();
        }}
      >
        {text === '' ? 'Cancel' : 'Discard'}
      </Button>
      <WriteButton ref={insert} connectionId={target.connectionId} disabled={inserting.running || text === ''}>
        Insert
      </WriteButton>
    </>
  );
  return (
    <Dialog
      title={`Insert into ${namespaceOf(target)}`}
      width={820}
      onClose={close}
      onSubmit={inserting.run}
      footer={footer}
    >
      <DocumentText
        {...{ tab, text, problem }}
        onChange={setText}
        onSubmit={() => insert.current?.click()}
        onSave={() => insert.current?.focus()}
      />
      {preview.value?.caveat && (
        <p className="banner warning rounded" role="note">
          {preview.value.caveat}
        </p>
      )}
      {error ? <Problem error={error} /> : <FieldNote problem={problem?.message} />}
    </Dialog>
  );
}
