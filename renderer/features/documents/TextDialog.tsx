import { useMemo, useState, type ReactNode } from 'react';
import type { BsonNode } from '../../../shared/bson/node';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { diffDocuments } from '../../../shared/editing/diff';
import { documentLabel, withIdFirst } from '../../../shared/editing/identity';
import { mergeEdit } from '../../../shared/editing/merge';
import { checkEdit } from '../../../shared/editing/save';
import { parseDocuments, problemAt } from '../../../shared/editing/text';
import { errorData, SextantError } from '../../../shared/errors';
import { tryParse, SyntaxProblem, type Parsed } from '../../../shared/syntax/tree';
import { printOptions } from '../../core/settings/settings-store';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { FieldNote } from '../../ui/fields';
import { shortcutLabel } from '../../ui/keys';
import { useAfterTypingPause } from '../../ui/use-after-typing-pause';
import { DocumentText } from './DocumentText';
import { editableTextOf, reviewEdits } from './edit-dialogs';
import { conventionsFor, projectionOf, projectionText } from './edit-rules';
import { originalOf, identityIn, pendingEditOf, putEdit, putText, unsavedOf } from './unsaved-edits';

/** Parses the text, and throws unless it is one document and an allowed edit of `opened`. */
function readText(
  tab: CollectionTab,
  { opened, projection: shown }: { opened: BsonNode; projection: string },
  text: string,
): BsonNode {
  const [typed, second] = parseDocuments(text, opened);
  if (!typed || second)
    throw new SyntaxProblem('Only one document is edited here.', second?.tree ?? { start: 0, end: 1 });
  const mine = withIdFirst(typed.document);
  const projection = projectionOf({ ...tab, applied: { ...tab.applied, projection: shown } });
  try {
    checkEdit({ base: opened, mine }, conventionsFor(tab));
    for (const { path } of projection.showsAll ? [] : diffDocuments(opened, mine)) {
      const problem = projection.whyNot(opened, path);
      if (problem && path.length > 0) throw new SextantError('NotEditable', problem, { fields: [{ path, problem }] });
    }
  } catch (error) {
    throw problemAt(typed.tree, errorData(error));
  }
  return mine;
}

export default function TextDialog({
  tab,
  document,
  draftKey: key,
  close,
}: {
  tab: CollectionTab;
  document: BsonNode;
  draftKey: string;
  close: () => void;
}): ReactNode {
  const [start] = useState(() => {
    const draft = unsavedOf(tab.id).texts.get(key);
    const opened = draft?.base ?? document;
    const printed = editableTextOf(opened);
    const stored = draft ? draft.stored : unsavedOf(tab.id).edits.get(key)?.base;
    return {
      opened,
      stored,
      printed,
      text: draft?.text ?? printed,
      projection: draft?.projection ?? projectionText(tab),
    };
  });
  const { opened } = start;
  const [text, setText] = useState(start.text);
  const [submitted, setSubmitted] = useState<{ text: string; problem: SyntaxProblem }>();
  const afterPause = useAfterTypingPause(text);
  const problem = useMemo(() => {
    if (afterPause === undefined) return undefined;
    const { error } = unsavedOf(tab.id).edits.get(key) ?? {};
    const refused = afterPause === start.printed && error?.fields && parseDocuments(afterPause, opened)[0];
    return refused ? problemAt(refused.tree, error) : tryParse(() => readText(tab, start, afterPause)).problem;
  }, [tab, key, opened, start, afterPause]);

  const change = (next: string): void => {
    setText(next);
    putText(
      tab.id,
      key,
      next === start.printed
        ? undefined
        : { base: opened, stored: start.stored, text: next, projection: start.projection },
    );
  };

  const discard = (): void => {
    putText(tab.id, key, undefined);
    close();
  };

  const stage = (): void => {
    const typed = readText(tab, start, text);
    const pending = pendingEditOf(tab.id, opened);
    // Cells may have been edited since this text was begun.
    const mine = pending ? mergeEdit({ base: opened, mine: typed }, pending.mine, () => 'mine').merged : typed;
    try {
      putEdit(tab.id, {
        base: pending?.base ?? originalOf(opened),
        mine,
        projection: pending?.projection ?? start.projection,
      });
    } catch (error) {
      throw new SyntaxProblem(errorData(error).message, { start: 0, end: 1 });
    }
  };

  const submit = (): void => {
    const { problem: found }: Parsed<void> = tryParse(stage);
    if (found) return setSubmitted({ text, problem: found });
    discard();
    reviewEdits(tab.id);
  };

  const shown = submitted?.text === text ? submitted.problem : problem;
  const footer = (
    <>
      <span className="grow muted small">
        Types are as written: 1 is an Int32, 1.0 a Double. {shortcutLabel('$mod+S')} reviews.
      </span>
      <Button onClick={discard}>{text === start.printed ? 'Cancel' : 'Discard'}</Button>
      <Button type="submit" tone="primary">
        Review
      </Button>
    </>
  );
  return (
    <Dialog
      title={`Edit the document ${documentLabel(opened, identityIn(tab.id), printOptions())}`}
      width={820}
      onClose={close}
      onSubmit={submit}
      footer={footer}
    >
      <DocumentText {...{ tab, text }} problem={shown} onChange={change} onSubmit={submit} onSave={submit} />
      <FieldNote
        problem={shown?.message}
        note={!projectionOf(tab).showsAll && 'Fields that the projection hides are kept as they are.'}
      />
    </Dialog>
  );
}
