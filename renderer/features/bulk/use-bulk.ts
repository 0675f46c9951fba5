// This hook takes a bulk write from its text, through its preview, to its run.
import { skipToken } from '@tanstack/react-query';
import { useEffect, useMemo, useRef, useState } from 'react';
import { compileBulk, type BulkDraft, type BulkKind } from '../../../shared/bulk/draft';
import { encodeBulk, printBulk, withConventions, type BulkWrite } from '../../../shared/bulk/write';
import type { BulkPreview } from '../../../shared/contract/bulk';
import { errorData, type ErrorData } from '../../../shared/errors';
import { plural } from '../../../shared/quantities';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { announceCatalogChanged, announceDocumentsChanged } from '../../core/data-changes/data-changes';
import { byReference } from '../../core/requests/request-key';
import { useRequest } from '../../core/requests/use-request';
import { printOptions } from '../../core/settings/settings-store';
import { countsOf } from '../../core/write-history/describe-write';
import { askConsent } from '../../core/writes/consent';
import { notifyWritten } from '../../core/writes/undo';
import { call } from '../../ipc';
import { notifyFailure } from '../../ui/toasts';
import { conventionsFor } from '../documents/edit-rules';
import type { BulkRun } from './BulkOutcome';

export interface BulkState extends ReturnType<typeof compileBulk> {
  /** The preview has been asked for since the text last changed. */
  asked: boolean;
  preview?: BulkPreview & { statement: string };
  previewError?: ErrorData;
  run?: BulkRun;
  ask: () => void;
  start: (typedName: string) => Promise<void>;
}

async function previewWrite(target: Target, write: BulkWrite, signal: AbortSignal): Promise<BulkState['preview']> {
  const stamped = withConventions(write, conventionsFor({ target }), Date.now());
  const statement = printBulk(target.collection, stamped, printOptions());
  return { ...(await call('bulk.preview', { target, write: encodeBulk(write) }, signal)), statement };
}

export function useBulk(target: Target, kind: BulkKind, draft: BulkDraft): BulkState {
  const compiled = useMemo(() => compileBulk(kind, draft), [kind, draft]);
  const { write } = compiled;
  // A delete has nothing more to type, so it is previewed at once.
  const [request, setRequest] = useState(() => (kind === 'delete' ? { draft } : undefined));
  const [ran, setRan] = useState<BulkRun & { request: unknown }>();
  const asked = request?.draft === draft ? request : undefined;
  const shown = useRef(true);
  useEffect(() => () => void (shown.current = false), []);

  const { value: preview, error: previewError } = useRequest(
    [target, asked && byReference(asked)],
    asked && write ? (signal) => previewWrite(target, write, signal) : skipToken,
  );

  const start = async (typedName: string): Promise<void> => {
    if (!write || !preview) return;
    const verb = kind === 'delete' ? 'Delete' : 'Update';
    const consent = await askConsent(
      target.connectionId,
      `${verb} ${plural(preview.matched, 'document')} in ${namespaceOf(target)}`,
    );
    const run = { id: crypto.randomUUID(), request: asked };
    const previewed = { matched: preview.matched, undoable: !preview.irreversible };
    setRan(run);
    try {
      const entry = await call('bulk.run', {
        id: run.id,
        target,
        consent,
        write: encodeBulk(write),
        identity: preview.identity,
        previewed,
        typedName: typedName || undefined,
      });
      setRan({ ...run, entry });
      if (!shown.current) notifyWritten(`${namespaceOf(target)}: ${countsOf(entry)}`, [entry]);
      if (entry.counts.inserted > 0) void announceCatalogChanged(target);
    } catch (error) {
      setRan({ ...run, error: errorData(error) });
      if (!shown.current) notifyFailure(error);
    }
    announceDocumentsChanged(target);
  };

  const run = ran && (ran.request === asked || !(ran.entry ?? ran.error)) ? ran : undefined;
  return {
    ...compiled,
    asked: asked !== undefined,
    preview,
    previewError,
    run,
    ask: () => setRequest({ draft }),
    start,
  };
}
