// This runs a real worker, and makes it die in the way that a test names.
import { parentPort, workerData } from 'node:worker_threads';

const deaths = {
  throws: () => {
    throw new Error('Something broke.');
  },
  exits: () => process.exit(3),
  'runs out of memory': () => {
    const hoard = [];
    for (;;) hoard.push(new Array(10_000).fill(hoard.length));
  },
};

await import(workerData.script);
parentPort.on('message', (death) => deaths[death]());
