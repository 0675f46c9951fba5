// The tests of `WorkerThread` call these methods.
import { readFile } from 'node:fs/promises';
import { SextantError } from '../../shared/errors';
import { handOverBytes } from '../workers/hand-over';
import { serve } from '../workers/serve';

let lastSent = new Uint8Array();

serve({
  reversed: (bytes: Uint8Array) => handOverBytes((lastSent = bytes.reverse())),
  lengthOfLastSent: () => lastSent.length,
  refuse: () => {
    throw new SextantError('Refused', 'It may not be done.', { hint: 'Do something else.' });
  },
  read: (path: string) => readFile(path),
  neverAnswer: () => new Promise(() => undefined),
  spin: (started: Int32Array) => {
    for (;;) Atomics.store(started, 0, 1);
  },
});
