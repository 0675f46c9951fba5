/** The build makes the file an entry of its own, and gives a function that starts it in a thread. */
declare module '*?nodeWorker' {
  import type { Worker, WorkerOptions } from 'node:worker_threads';

  export default function startThread(options: WorkerOptions): Worker;
}
