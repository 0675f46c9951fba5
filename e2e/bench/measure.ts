import { setTimeout as delay } from 'node:timers/promises';
import type { ElectronApplication, Page } from '@playwright/test';
import { removeDir, scratchDir } from '../../main/testing/server';
import { Sextant } from '../support/app';

export const RUNS = Number(process.env.RUNS ?? 5);
/** Multiplies the size of every scenario. Their names stay those of the plain size. */
export const SCALE = Number(process.env.SCALE ?? 1);
/** Long tasks are collected for this long after a result, and the app gets as long to settle before a gesture. */
export const QUIET_MS = 1000;

export interface Timing {
  ms: number;
  longestTask: number;
}

export function longestTaskSince(page: Page, since: number): Promise<number> {
  return page.evaluate((start) => {
    const observer = new PerformanceObserver(() => undefined);
    observer.observe({ type: 'longtask', buffered: true });
    return Math.max(
      0,
      ...observer
        .takeRecords()
        .filter((task) => task.startTime + task.duration > start)
        .map((task) => task.duration),
    );
  }, since);
}

/**
 * Times from the last input event of `gesture` to the end of the first frame in which `scope` holds `marker`, on the
 * page's own clock.
 */
export async function timeGesture(
  page: Page,
  marker: string,
  gesture: () => Promise<unknown>,
  scope = 'body',
): Promise<Timing> {
  await page.evaluate(
    ([text, selector]) => {
      let input = 0;
      for (const type of ['pointerdown', 'pointerup', 'keydown'])
        addEventListener(type, (event) => (input = event.timeStamp), true);
      window.measured = new Promise((resolve) => {
        const look = () => {
          if (!document.querySelector(selector)?.textContent.includes(text)) return requestAnimationFrame(look);
          // A message posted during a frame is delivered after that frame's layout and paint.
          const { port1, port2 } = new MessageChannel();
          port1.onmessage = () => resolve([input, performance.now()]);
          port2.postMessage(null);
        };
        requestAnimationFrame(look);
      });
    },
    [marker, scope],
  );
  await gesture();
  const [start, end] = await page.evaluate(() => window.measured);
  if (start === 0) throw new Error(`${marker} was on show before the gesture.`);
  await delay(QUIET_MS);
  return { ms: end - start, longestTask: await longestTaskSince(page, start) };
}

/** Types at a person's pace, and gives the time from each key to the end of its frame, in ascending order. */
export async function keyLatencies(page: Page, text: string): Promise<number[]> {
  await page.evaluate(() => {
    window.latencies = [];
    addEventListener(
      'keydown',
      ({ timeStamp }) =>
        requestAnimationFrame(() => setTimeout(() => window.latencies.push(performance.now() - timeStamp))),
      true,
    );
  });
  await page.keyboard.type(text, { delay: 90 });
  return (await page.evaluate(() => window.latencies)).sort((a, b) => a - b);
}

/** Returns the processor time of all of an app's processes so far. */
export const cpuSeconds = (app: ElectronApplication): Promise<number> =>
  app.evaluate(({ app: self }) => self.getAppMetrics().reduce((sum, { cpu }) => sum + cpu.cumulativeCPUUsage, 0));

/** Watches the main process for its memory, and for the longest time that its event loop is held. */
export async function watchMain({ app }: Sextant) {
  await app.evaluate(() => {
    let last = performance.now();
    globalThis.longestStall = 0;
    setInterval(() => {
      globalThis.longestStall = Math.max(globalThis.longestStall, performance.now() - last);
      globalThis.peakMemory = Math.max(globalThis.peakMemory ?? 0, process.memoryUsage.rss());
      last = performance.now();
    }, 5).unref();
  });
  return {
    longestStall: () => app.evaluate(() => Math.round(globalThis.longestStall)),
    peakMemory: () => app.evaluate(() => Math.round(globalThis.peakMemory / 2 ** 20)),
    reset: () => app.evaluate(() => void (globalThis.longestStall = globalThis.peakMemory = 0)),
    memory: () =>
      app.evaluate(({ app: self }) =>
        self
          .getAppMetrics()
          .filter(({ type }) => type === 'Browser' || type === 'Tab')
          .map(
            ({ type, memory }) =>
              `${type === 'Tab' ? 'window' : 'main process'} ${Math.round(memory.workingSetSize / 1024)} MiB`,
          )
          .join(', '),
      ),
  };
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function timed(work: () => Promise<unknown>) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export async function driverFloor(work: () => Promise<unknown>) {
  const times = [];
  for (let run = 0; run < RUNS; run++) times.push(await timed(work));
  return median(times);
}

/** Runs a scenario in a freshly started app each time, and prints each timing that it returns. */
export async function report(
  uri: string,
  floors: Record<string, number>,
  scenario: (sextant: Sextant) => Promise<Record<string, Timing>>,
) {
  const runs: Record<string, Timing>[] = [];
  for (let run = 0; run < RUNS; run++) {
    const dir = scratchDir();
    const sextant = await Sextant.launch(dir, [uri]);
    try {
      await sextant.treeItem('bench').waitFor();
      await delay(QUIET_MS);
      runs.push(await scenario(sextant));
    } finally {
      await sextant.close();
      removeDir(dir);
    }
  }
  for (const name of Object.keys(runs[0])) {
    const times = runs.map((timings) => Math.round(timings[name].ms));
    const tasks = runs.map((timings) => Math.round(timings[name].longestTask));
    const task = Math.max(...tasks) > 0 ? `${median(tasks) || '<50'} ms (worst ${Math.max(...tasks)})` : '<50 ms';
    const floor =
      name in floors
        ? `; ${(median(times) / floors[name]).toFixed(1)}× its floor of ${floors[name].toFixed(1)} ms`
        : '';
    console.log(
      `${name}: ${median(times)} ms (${Math.min(...times)} to ${Math.max(...times)}); longest task ${task}${floor}`,
    );
  }
}
