import { limits } from '../../../shared/limits';
import type { Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { Operation, type OperationSettings } from './operation';
import { RAW_BATCHES, type OpenCursor } from './raw-batches';

export type Batches = AsyncIterable<Uint8Array[]>;

export function wholeCollection(target: Target): OpenCursor {
  return ({ collection, options }) => collection(target).find({}, { ...options, ...RAW_BATCHES });
}

/**
 * Yields every document of a cursor, one reply at a time. The next reply is fetched while this one is used. There is no
 * deadline unless one is given.
 */
export async function* scan(
  driver: Driver,
  {
    signal,
    deadlineMs,
    batchSize = limits.transferDocuments,
    ...settings
  }: OperationSettings & { signal: AbortSignal; batchSize?: number },
  open: OpenCursor,
): AsyncGenerator<Uint8Array[]> {
  const operation = new Operation(driver, { ...settings, deadlineMs: deadlineMs ?? limits.maxDeadlineMs });
  let cursor: ReturnType<OpenCursor> | undefined;
  const fetch = (): Promise<Uint8Array[]> => {
    const begun = cursor;
    const batch = operation.run(signal, async (scope) => {
      // The server adds up a cursor's time over all its replies.
      const maxTimeMS = deadlineMs === undefined ? 0 : scope.options.maxTimeMS;
      cursor = begun ?? open({ ...scope, options: { ...scope.options, maxTimeMS } }).batchSize(batchSize);
      return (await cursor.hasNext()) ? (cursor.readBufferedDocuments() as Uint8Array[]) : [];
    });
    batch.catch(() => undefined);
    return batch;
  };
  try {
    for (let batch = await fetch(); batch.length > 0;) {
      const next = fetch();
      yield batch;
      batch = await next;
    }
  } finally {
    await operation.close(async () => cursor?.close());
  }
}
