// This hook finds out, while documents are typed, what else inserting them would do.
import { skipToken } from '@tanstack/react-query';
import { useState } from 'react';
import type { InsertPreview } from '../../../shared/contract/editing';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { TypedDocument } from '../../../shared/editing/text';
import { byReference } from '../../core/requests/request-key';
import { useRequest } from '../../core/requests/use-request';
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
  const preview = async (documents: readonly TypedDocument[], signal?: AbortSignal): Promise<InsertPreview> => {
    const sizes = documents.map(({ document }) => document.byteLength + (document.field('_id') ? 0 : MADE_ID_BYTES));
    const bytes = sizes.reduce((sum, size) => sum + size, 0);
    const answer = await call('editing.previewInsert', { target, count: sizes.length, bytes }, signal);
    setValue(answer);
    return answer;
  };
  // A failure here is met again, and shown, when the documents are inserted.
  useRequest([target, typed && byReference(typed)], typed ? (signal) => preview(typed, signal) : skipToken);
  const hasNews = async (documents: readonly TypedDocument[]): Promise<boolean> => {
    const now = await preview(documents);
    // In a busy collection the oldest documents keep changing, so only a warning of a new kind counts.
    return Boolean((now.caveat && !value?.caveat) || (now.irreversible && !value?.irreversible));
  };
  return { value, hasNews };
}
