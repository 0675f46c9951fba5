// This is the worker's end of a `WorkerThread`.
import { workerData, type MessagePort } from 'node:worker_threads';
import { expose } from 'comlink';
import { packError } from './thrown';

type Method = (...inputs: never[]) => unknown;

function withPackedErrors(method: Method): Method {
  return async (...inputs) => {
    try {
      return await method(...inputs);
    } catch (error) {
      // Comlink passes on a thrown value whole only if it is not an `Error`.
      // eslint-disable-next-line @typescript-eslint/only-throw-error
      throw packError(error);
    }
  };
}

/** Answers the main thread's calls with these methods. A `NAME.worker.ts` file calls this once. */
export function serve(methods: Record<string, Method>): void {
  const { port } = workerData as { port: MessagePort };
  const served = Object.entries(methods).map(([name, method]) => [name, withPackedErrors(method)]);
  expose(Object.fromEntries(served), port);
}
