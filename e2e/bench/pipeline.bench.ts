import { setTimeout as delay } from 'node:timers/promises';
import { frameFloor } from './empty-window';
import { driverFloor, keyLatencies, longestTaskSince, QUIET_MS, report, SCALE, timeGesture } from './measure';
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

const previewFloor = ({ client }) =>
  driverFloor(() =>
    client
      .db('bench')
      .collection('docs')
      .aggregate([{ $match: { seq: { $gte: 150_000 } } }, { $limit: 50 }], { raw: true })
      .toArray(),
  );

test('a keystroke in a stage', async ({ server }) => {
  await report(server.uri, { 'Keystroke to preview': await previewFloor(server) }, async (sextant) => {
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
  const floors = {
    'Keystroke to preview, 30 stages': await previewFloor(server),
    'Keystroke to its frame, 30 stages, median': await frameFloor(),
  };
  await report(server.uri, floors, async (sextant) => {
    const { page } = sextant;
    await editMatch(sextant, more);
    const preview = await timeGesture(page, 'user-150000', () => page.keyboard.press('0'), OUTPUT);
    const since = await page.evaluate(() => performance.now());
    const latencies = await keyLatencies(page, ', $lt: 190000, $nin: [1, 2, 3, 4, 5, 6, 7, 8, 9]');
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
