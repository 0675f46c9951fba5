import { useEffect, useState } from 'react';
import type { ImportPreview } from '../../../shared/contract/import';
import type { ReadOptions } from '../../../shared/import/options';
import type { Target } from '../../../shared/query/target';
import { useCall, type Requested } from '../../core/requests/use-request';
import { call } from '../../ipc';

/** `target` is the collection if it exists already. It is read once for as long as the component is shown. */
export function useImportPreview(
  path: string,
  options: ReadOptions,
  target: Target | undefined,
): Requested<ImportPreview> {
  const [previewId] = useState(() => crypto.randomUUID());
  useEffect(() => () => void call('import.closePreview', { previewId }), [previewId]);
  return useCall('import.preview', { previewId, path, options, target });
}
