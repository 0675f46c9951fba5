// These actions change one field of a document. Nothing here is sent: each change waits in the tab for its review.
import { ArrowDown, ArrowUp, ListPlus, Minus, Pencil, Shapes, TextCursorInput, Undo2 } from 'lucide-react';
import { valueOf } from '../../../shared/bson/decode';
import type { BsonNode } from '../../../shared/bson/node';
import { withValueAt } from '../../../shared/bson/splice';
import type { BsonType } from '../../../shared/bson/value';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { addChild, canRevert, moveElement, renameField, revertValue, setValue } from '../../../shared/editing/gestures';
import { mergeEdit } from '../../../shared/editing/merge';
import { checkEdit } from '../../../shared/editing/save';
import {
  typedValueOf,
  valueTypes,
  withType,
  type TypedValue,
  type EditorValueType,
} from '../../../shared/editing/typed-value';
import { messageOf } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { formatBytes } from '../../../shared/quantities';
import { printOptions } from '../../core/settings/settings-store';
import type { FieldOnScreen } from '../../results/document-editor';
import { viewValue, type DocumentField } from '../../results/value-actions';
import type { Actions } from '../../ui/Menu';
import { notifyProblem } from '../../ui/toasts';
import { reviewEdits } from './edit-dialogs';
import { conventionsFor, projectionText, whyFieldIsReadOnly } from './edit-rules';
import { pendingEditOf, putEdit } from './unsaved-edits';
import { askValue, type ValueQuestion } from './ValueEditor';

function baseOf(tab: CollectionTab, document: BsonNode): BsonNode {
  return pendingEditOf(tab.id, document)?.base ?? document;
}

/** `keepsPositions` is true for a change that cannot have put another element at any position of an array. */
function keepAsUnsaved(tab: CollectionTab, document: BsonNode, mine: BsonNode, keepsPositions: boolean = false): void {
  const pending = pendingEditOf(tab.id, document);
  const change = { base: document, mine, keepsPositions };
  // While the value was being typed, the earlier changes may have been carried over to a newer reading.
  const edit = pending
    ? {
        ...pending,
        error: undefined,
        mine: mergeEdit(change, pending.mine, () => 'mine').merged,
        keepsPositions: keepsPositions && pending.keepsPositions,
      }
    : { ...change, projection: projectionText(tab) };
  checkEdit(edit, conventionsFor(tab));
  putEdit(tab.id, edit);
}

/** Calls `act` if the value at `path` may be changed, and otherwise tells the user why not. */
function ifEditable(tab: CollectionTab, document: BsonNode, path: readonly string[], act: () => void): void {
  try {
    const reason = whyFieldIsReadOnly(tab, document, path);
    if (reason) notifyProblem(reason);
    else act();
  } catch (error) {
    notifyProblem(messageOf(error));
  }
}

function ask(
  tab: CollectionTab,
  { element }: FieldOnScreen,
  question: Omit<ValueQuestion, 'element' | 'review'>,
): void {
  askValue({ ...question, element, review: () => reviewEdits(tab.id) });
}

function blankValue(type: BsonType | undefined): TypedValue {
  const known = type && type !== 'null' && Object.hasOwn(valueTypes, type) ? (type as EditorValueType) : 'string';
  return withType({ type: 'string', text: '' }, known, {});
}

export function editValue(tab: CollectionTab, spot: FieldOnScreen, startsOn?: 'type'): void {
  const { document, path, node } = spot;
  const most = node?.isContainer ? limits.autoExpandBytes : limits.textEditBytes;
  const tooLarge =
    (node?.byteLength ?? 0) > most &&
    `A value over ${formatBytes(most)} is not edited in one piece.${node?.isContainer ? ' Edit its fields in the tree.' : ''}`;
  const reason = whyFieldIsReadOnly(tab, document, path) ?? tooLarge;
  if (reason) return node ? viewValue(spot, reason) : notifyProblem(reason);
  ask(tab, spot, {
    label: `Edit ${path.join('.')}`,
    value: node ? typedValueOf(valueOf(node), printOptions()) : blankValue(spot.usualType),
    startsOn,
    accept: (_, value) => value && keepAsUnsaved(tab, document, setValue(document, path, value), !value.isContainer),
  });
}

export function removeField(tab: CollectionTab, { document, path }: DocumentField): void {
  ifEditable(tab, document, path, () => keepAsUnsaved(tab, document, withValueAt(document, path, undefined)));
}

/** Adds to the container at `parent`, after its child named `after` or else at its end. */
function addField(tab: CollectionTab, spot: FieldOnScreen, parent: readonly string[], after?: string): void {
  const { document } = spot;
  const container = document.at(parent);
  const array = container?.type === 'array';
  // A projection may hide fields of a document that is added to, but positions in an array must all be known.
  ifEditable(tab, document, array ? parent : [...parent, '\0'], () =>
    ask(tab, spot, {
      label: array ? 'Add an element' : 'Add a field',
      name: array ? undefined : '',
      value: blankValue(array ? container.child(0)?.type : undefined),
      adds: true,
      accept: (name, value) => {
        if (value) keepAsUnsaved(tab, document, addChild(document, parent, name, value, after));
        if (after === undefined) spot.unfold?.();
      },
    }),
  );
}

function askToRenameField(tab: CollectionTab, spot: FieldOnScreen): void {
  const { document, path } = spot;
  const accept = (name: string): void => keepAsUnsaved(tab, document, renameField(document, path, name));
  ifEditable(tab, document, path, () =>
    ask(tab, spot, { label: `Rename ${path.join('.')}`, name: path.at(-1), accept }),
  );
}

export function fieldActions(tab: CollectionTab, spot: FieldOnScreen): Actions {
  const { document, path, node } = spot;
  const parent = path.slice(0, -1);
  const siblings = path.length > 0 && node ? document.at(parent) : undefined;
  const inArray = siblings?.type === 'array';
  const move = (step: 1 | -1) => (): void =>
    ifEditable(tab, document, parent, () => keepAsUnsaved(tab, document, moveElement(document, path, step)));
  const base = baseOf(tab, document);
  const revert = (): void =>
    ifEditable(tab, document, path, () => keepAsUnsaved(tab, document, revertValue(base, document, path)));
  return [
    [
      path.length > 0 && {
        label: node ? 'Edit value' : 'Set value',
        icon: Pencil,
        shortcut: 'F2',
        run: () => editValue(tab, spot),
      },
      siblings && { label: 'Change type', icon: Shapes, run: () => editValue(tab, spot, 'type') },
      siblings && !inArray && { label: 'Rename field', icon: TextCursorInput, run: () => askToRenameField(tab, spot) },
      node?.isContainer && {
        label: node.type === 'array' ? 'Add element' : path.length > 0 ? 'Add field inside' : 'Add field',
        icon: ListPlus,
        run: () => addField(tab, spot, path),
      },
      siblings && {
        label: inArray ? 'Add element after' : 'Add field after',
        icon: ListPlus,
        run: () => addField(tab, spot, parent, path.at(-1)),
      },
      inArray && path.at(-1) !== '0' && { label: 'Move up', icon: ArrowUp, run: move(-1) },
      inArray && Number(path.at(-1)) < siblings.childCount - 1 && { label: 'Move down', icon: ArrowDown, run: move(1) },
      siblings && {
        label: inArray ? 'Remove element' : 'Remove field',
        icon: Minus,
        run: () => removeField(tab, spot),
      },
      canRevert(base, document, path) && { label: 'Revert this value', icon: Undo2, run: revert },
    ],
  ];
}
