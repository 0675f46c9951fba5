import { setTimeout as delay } from 'node:timers/promises';
import { driverFloor, longestTaskSince, QUIET_MS, report, SCALE, timeGesture } from './measure';
import { test } from './server';

const OUTPUT = '[aria-label=Output]';

/** Leaves the caret after `{seq:{$gte:15000` in the first stage's editor. */
async function editMatch(sextant, after = '') {
  const { page } = sextant;
  for (const name of ['bench', 'docs']) await sextant.treeItem(name).click();
  await sextant.pastePipeline(`{ $match: {seq:{$gte:15000}} }${after}`);
  await sextant.stage('$match').click();
  await page.getByRole('radio', { name: 'Code' }).click();
  await sextant.editor('Stage text').locator('.monaco-editor').click();
  for (const key of ['ControlOrMeta+End', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  await page.locator(OUTPUT).getByText('user-015000').waitFor();
  await delay(QUIET_MS);
}

test('a keystroke in a stage', async ({ server }) => {
  const docs = server.client.db('bench').collection('docs');
  const floor = await driverFloor(() =>
    docs.aggregate([{ $match: { seq: { $gte: 150_000 } } }, { $limit: 50 }], { raw: true }).toArray(),
  );
  await report(server.uri, { 'Keystroke to preview': floor }, async (sextant) => {
    await editMatch(sextant);
    return {
      'Keystroke to preview': await timeGesture(
        sextant.page,
        'user-150000',
        () => sextant.page.keyboard.press('0'),
        OUTPUT,
      ),
    };
  });
});

test('typing in a pipeline of 30 stages', async ({ server }) => {
  const more = Array.from(
    { length: 30 * SCALE - 1 },
    (_, index) => `, { $set: { f${index}: { $add: ["$seq", ${index}] } } }`,
  ).join('');
  await report(server.uri, {}, async (sextant) => {
    const { page } = sextant;
    await editMatch(sextant, more);
    const preview = await timeGesture(page, 'user-150000', () => page.keyboard.press('0'), OUTPUT);
    const since = await page.evaluate(() => {
      window.latencies = [];
      addEventListener(
        'keydown',
        ({ timeStamp }) =>
          requestAnimationFrame(() => setTimeout(() => window.latencies.push(performance.now() - timeStamp))),
        true,
      );
      return performance.now();
    });
    await page.keyboard.type(', $lt: 190000, $nin: [1, 2, 3, 4, 5, 6, 7, 8, 9]', { delay: 90 });
    const latencies = (await page.evaluate(() => window.latencies)).sort((a, b) => a - b);
    const longestTask = await longestTaskSince(page, since);
    return {
      'Keystroke to preview, 30 stages': preview,
      'Keystroke to its frame, 30 stages, median': { ms: latencies[latencies.length >> 1], longestTask },
      'Keystroke to its frame, 30 stages, 95th percentile': {
        ms: latencies[Math.floor(latencies.length * 0.95)],
        longestTask,
      },
    };
  });
});
