// These functions open the dialogs that write documents. Each dialog loads when it is first shown.
import { valueOf } from '../../../shared/bson/decode';
import type { BsonNode } from '../../../shared/bson/node';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { asClone } from '../../../shared/editing/conventions';
import { mergeEdit } from '../../../shared/editing/merge';
import { limits } from '../../../shared/limits';
import { formatBytes, formatCount } from '../../../shared/quantities';
import { printValue } from '../../../shared/syntax/print';
import { printOptions } from '../../core/settings/settings-store';
import { collectionTab } from '../../core/tabs/tab-store';
import { showLazyDialog } from '../../ui/Dialog';
import { confirmAction } from '../../ui/questions';
import { notifyFailure, notifyProblem } from '../../ui/toasts';
import { conventionsFor, whyFieldIsReadOnly, whyUnwritable } from './edit-rules';
import { readStored } from './stored-documents';
import { originalOf, keyIn, pendingEditOf, putText, unsavedOf } from './unsaved-edits';

const TEXT_WIDTH = 80;

export function editableTextOf(document: BsonNode): string {
  const text = printValue(valueOf(document), { ...printOptions(), width: TEXT_WIDTH });
  return text.includes('\n') || document.isEmpty
    ? text
    : printValue(valueOf(document), { ...printOptions(), width: text.length - 1 });
}

function actOrExplain(reason: string | false | undefined, act: () => void): void {
  if (reason) notifyProblem(reason);
  else act();
}

function tooLargeForText({ byteLength }: BsonNode): string | false {
  return (
    byteLength > limits.textEditBytes &&
    `A document over ${formatBytes(limits.textEditBytes)} is not edited as text. Edit its fields in the tree.`
  );
}

export function reviewEdits(tabId: string): void {
  const tab = collectionTab(tabId);
  if (!tab || unsavedOf(tabId).edits.size === 0) return notifyProblem('There are no unsaved changes.');
  showLazyDialog(import('./ReviewDialog'), { tab });
}

export function editAsText(tab: CollectionTab, document: BsonNode, draftKey: string = keyIn(tab.id, document)): void {
  const resumes = unsavedOf(tab.id).texts.has(draftKey);
  actOrExplain(!resumes && (whyFieldIsReadOnly(tab, document, []) ?? tooLargeForText(document)), () =>
    showLazyDialog(import('./TextDialog'), { tab, document, draftKey }),
  );
}

export function insertDocuments(tab: CollectionTab): void {
  actOrExplain(whyUnwritable(tab, 'insert'), () => showLazyDialog(import('./InsertDialog'), { tab }));
}

/** The clone is made from the stored document with its unsaved changes, so that a projection hides nothing from it. */
export function cloneDocument(tab: CollectionTab, document: BsonNode): void {
  const begin = (text: string): void => {
    putText(tab.id, '', { text });
    insertDocuments(tab);
  };
  readStored(tab, [originalOf(document)]).then(({ documents }) => {
    const stored = documents.get(originalOf(document));
    if (!stored) return notifyProblem('This document has been deleted.');
    const edit = pendingEditOf(tab.id, document);
    const merge = edit && mergeEdit(edit, stored, () => 'mine');
    if (edit?.projection && merge?.conflicts.some(({ theirs }) => theirs?.isContainer))
      return notifyProblem('A clone with your unsaved changes would lack what the projection hid. Review them first.');
    const shown = merge?.merged ?? stored;
    actOrExplain(
      stored.byteLength > limits.textEditBytes &&
        `A document over ${formatBytes(limits.textEditBytes)} cannot be cloned.`,
      () => {
        const run = (): void => begin(editableTextOf(asClone(shown, conventionsFor(tab))));
        if (!unsavedOf(tab.id).texts.has('')) return run();
        confirmAction({
          title: 'Replace the unfinished text?',
          body: 'You have typed a document that is not inserted yet.',
          action: 'Replace',
          run,
        });
      },
    );
  }, notifyFailure);
}

export function deleteDocuments(tab: CollectionTab, documents: readonly BsonNode[]): void {
  const [first] = documents;
  const many =
    documents.length > limits.deleteDocuments &&
    `At most ${formatCount(limits.deleteDocuments)} selected documents are deleted at once. Delete by filter.`;
  if (first)
    actOrExplain(whyFieldIsReadOnly(tab, first, [], 'remove') ?? many, () =>
      showLazyDialog(import('./DeleteDialog'), { tab, documents: documents.map(originalOf) }),
    );
}
