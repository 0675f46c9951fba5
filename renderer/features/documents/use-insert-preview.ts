// This hook finds out, while documents are typed, what else inserting them would do.
import { useCallback, useEffect, useState } from 'react';
import type { InsertPreview } from '../../../shared/contract/editing';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { TypedDocument } from '../../../shared/editing/text';
import { call } from '../../ipc';

/** The size of the `_id` field that a document without one is given. */
const MADE_ID_BYTES = 17;

export interface InsertPreviewing {
  value?: InsertPreview;
  /** Asks again. If there is a warning that was not on show, it shows it and returns true. */
  hasNews: (typed: readonly TypedDocument[]) => Promise<boolean>;
}

export function useInsertPreview(
  { target }: CollectionTab,
  typed: readonly TypedDocument[] | undefined,
): InsertPreviewing {
  const [value, setValue] = useState<InsertPreview>();
  const ask = useCallback(
    (documents: readonly TypedDocument[]): Promise<InsertPreview> => {
      const sizes = documents.map(({ document }) => document.byteLength + (document.field('_id') ? 0 : MADE_ID_BYTES));
      return call('editing.previewInsert', {
        target,
        count: sizes.length,
        bytes: sizes.reduce((sum, size) => sum + size, 0),
      });
    },
    [target],
  );
  useEffect(() => {
    let isLatest = true;
    // A failure here is met again, and shown, when the documents are inserted.
    if (typed)
      ask(typed).then(
        (preview) => isLatest && setValue(preview),
        () => undefined,
      );
    return () => void (isLatest = false);
  }, [ask, typed]);
  const hasNews = async (documents: readonly TypedDocument[]): Promise<boolean> => {
    const now = await ask(documents);
    setValue(now);
    // In a busy collection the oldest documents keep changing, so only a warning of a new kind counts.
    return Boolean((now.caveat && !value?.caveat) || (now.irreversible && !value?.irreversible));
  };
  return { value, hasNews };
}
