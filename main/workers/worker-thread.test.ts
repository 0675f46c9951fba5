import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeFileError } from '../core/errors/file-errors';
import { deaths, doomNextWorker, runningWorkers } from '../testing/workers';
import { askAhead, readAhead } from './ask-ahead';
import { handOverBytes } from './hand-over';
import { WorkerThread } from './worker-thread';

const sample = { purpose: 'is tested', load: () => import('../testing/sample.worker?nodeWorker') };

function start(signal?: AbortSignal, script = sample) {
  const thread = new WorkerThread(script, signal);
  onTestFinished(() => thread.close());
  return thread;
}

const failureOf = (promise: Promise<unknown>) => promise.then(undefined, (error) => error);

test('bytes move to the thread and back without a copy', async () => {
  const thread = start();
  const sent = Uint8Array.of(1, 2, 3);
  const received = await thread.call((worker) => worker.reversed(handOverBytes(sent)));
  const leftThere = await thread.call((worker) => worker.lengthOfLastSent());
  expect({ received, leftHere: sent.length, leftThere }).toEqual({
    received: Uint8Array.of(3, 2, 1),
    leftHere: 0,
    leftThere: 0,
  });
});

test('an error of a call keeps its hint or its path, and the thread goes on', async () => {
  const thread = start();
  const refusal = await failureOf(thread.call((worker) => worker.refuse()));
  expect(refusal.data).toMatchObject({ name: 'Refused', message: 'It may not be done.', hint: 'Do something else.' });
  const path = join(import.meta.dirname, 'missing');
  const missing = await failureOf(thread.call((worker) => worker.read(path)));
  expect(describeFileError(missing).message).toBe(`${path} does not exist.`);
});

test('a stop ends a thread that never yields, and leaves none running', async () => {
  const stop = new AbortController();
  const before = runningWorkers();
  const started = new Int32Array(new SharedArrayBuffer(4));
  const spinning = failureOf(start(stop.signal).call((worker) => worker.spin(started)));
  await expect.poll(() => Atomics.load(started, 0)).toBe(1);
  stop.abort();
  expect((await spinning).name).toBe('Cancelled');
  await expect.poll(runningWorkers).toBe(before);
});

test('a thread that is stopped before it starts never runs', async () => {
  const before = runningWorkers();
  const thread = start(AbortSignal.abort());
  expect((await failureOf(thread.call((worker) => worker.refuse()))).name).toBe('Cancelled');
  await sample.load();
  expect(runningWorkers()).toBe(before);
});

test.each(deaths)('a thread that %s fails its open and its later calls, and no other thread', async (death, words) => {
  const bystander = start();
  await bystander.call((worker) => worker.lengthOfLastSent());
  const kill = doomNextWorker();
  const thread = start();
  const open = failureOf(thread.call((worker) => worker.neverAnswer()));
  await kill(death);
  const later = failureOf(thread.call((worker) => worker.lengthOfLastSent()));
  const expected = { name: 'WorkerDied', message: `The thread that is tested ${words}` };
  expect({ open: (await open).data, later: (await later).data }).toMatchObject({ open: expected, later: expected });
  expect(await bystander.call((worker) => worker.lengthOfLastSent())).toBe(0);
});

test('a thread that cannot start says so', async () => {
  const thread = start(undefined, { ...sample, load: () => Promise.reject(new Error('Its file is missing.')) });
  expect((await failureOf(thread.call((worker) => worker.refuse()))).message).toBe(
    'The thread that is tested could not start: Its file is missing.',
  );
});

test('reading ahead asks for no more than it may, and gives everything in order', async () => {
  let asked = 0;
  const read = [];
  for await (const item of readAhead(async () => (++asked <= 10 ? asked : undefined), 3)) {
    read.push(item);
    expect(asked - read.length).toBe(3);
  }
  expect(read).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});

test('the answers before a failure are given before it is thrown', async () => {
  const given = [];
  const ask = (input: number) => (input < 3 ? Promise.resolve(input) : Promise.reject(new Error(`No ${input}.`)));
  const readAll = async () => {
    for await (const answer of askAhead([1, 2, 3, 4], ask, 4)) given.push(answer);
  };
  expect({ failure: (await failureOf(readAll())).message, given }).toEqual({ failure: 'No 3.', given: [1, 2] });
});
