import { readAhead } from '../workers/ask-ahead';
import { WorkerThread, type WorkerScript } from '../workers/worker-thread';
import type { ServerLogMethods, SlowQueries } from './server-log.worker';

const script: WorkerScript = { purpose: 'reads the log', load: () => import('./server-log.worker?nodeWorker') };

const PIECES_AHEAD = 2;

/** Yields the slow queries of a mongod log, piece by piece, from a thread that ends with the reading. */
export async function* readSlowQueries(path: string, signal: AbortSignal): AsyncGenerator<SlowQueries> {
  const thread = new WorkerThread<ServerLogMethods>(script, signal);
  try {
    await thread.call((worker) => worker.open(path));
    yield* readAhead(() => thread.call((worker) => worker.nextPiece()), PIECES_AHEAD);
  } finally {
    await thread.close();
  }
}
