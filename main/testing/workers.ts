import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { onTestFinished } from 'vitest';

/** A heap this small is filled in a moment. */
const DOOMED_HEAP_MB = 96;

/** Each way to die, with how the error says it. */
export const deaths = [
  ['throws', 'failed: Something broke.'],
  ['exits', 'ended unexpectedly, with exit code 3.'],
  ['runs out of memory', 'ran out of memory.'],
];

const running = new Set<Worker>();
let doom: ((worker: Worker) => void) | undefined;

export const runningWorkers = () => running.size;

/** Every `?nodeWorker` import starts its thread through this under vitest. */
export function startTestThread(script: string, options) {
  const worker = doom
    ? new Worker(join(import.meta.dirname, 'doomed-worker.mjs'), {
        ...options,
        execArgv: [],
        workerData: { ...options.workerData, script: pathToFileURL(script).href },
        resourceLimits: { maxOldGenerationSizeMb: DOOMED_HEAP_MB },
      })
    : new Worker(script, { ...options, execArgv: [] });
  doom?.(worker);
  doom = undefined;
  running.add(worker);
  worker.once('exit', () => running.delete(worker));
  return worker;
}

/** Returns a function that makes the next worker to start die, and resolves when it has. */
export function doomNextWorker() {
  const started = new Promise<Worker>((resolve) => (doom = resolve));
  onTestFinished(() => void (doom = undefined));
  return async (death: string) => {
    const worker = await started;
    if (!running.has(worker)) throw new Error('The worker ended before the test could make it die.');
    const exited = new Promise((resolve) => worker.once('exit', resolve));
    worker.postMessage(death);
    await exited;
  };
}
