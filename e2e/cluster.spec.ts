import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { holdCommands } from '../main/testing/server';
import { ROOT } from './support/app';
import { seriousViolations } from './support/axe';
import { expect, shopUri, test } from './support/test';

const radio = ({ page }, name: string) => page.getByRole('radio', { name, exact: true });

test('when the primary steps down the graph follows, and a query still succeeds', async ({ orders, client }) => {
  const graph = orders.page.getByRole('figure', { name: 'Topology graph' });
  const member = (name) => graph.getByRole('group', { name });
  const primary = async () => (await client.db('admin').command({ hello: 1 })).primary;
  const before = await primary();
  await orders.button('Cluster').click();
  await expect(member(`${before} Primary`)).toContainText(/\d ms/);
  await expect(member(/Secondary$/)).toHaveCount(2);

  await client.db('admin').command({ replSetStepDown: 20 });
  await expect(member(`${before} Secondary`)).toBeVisible();
  await expect(member(/Primary$/)).toHaveCount(1);
  const after = await primary();
  await expect(member(`${after} Primary`)).toBeVisible();
  await expect(orders.page.locator('[data-finding=failover]')).toContainText(`from ${before} to ${after}`);
  await radio(orders, 'Role changes').click();
  await expect(orders.page.getByText('Secondary → Primary')).toBeVisible();

  await orders.tab('orders').click();
  await orders.filter('{ number: 123456 }');
  await expect(orders.column(2)).toHaveText(['123456']);
  await expect(orders.summary).toContainText(after);
});

test('a pool shows connections in use and a queue, on a chart that moves, and drains', async ({ open, client }) => {
  const sextant = await open(`${shopUri()}&maxPoolSize=1`, '--open', 'shop.products');
  await expect(sextant.summary).toContainText('estimated');
  await sextant.button('Cluster').click();
  await sextant.tab('Pools').click();
  const { primary } = await client.db('admin').command({ hello: 1 });
  const pool = sextant.page.getByRole('region', { name: `Pool of ${primary}` });
  const counts = pool.getByRole('definition');
  // The pixels are counted at the newest end of the chart, above its zero line. The start-up may have left a queue of
  // any height further left.
  const waitingPixels = () =>
    pool
      .locator('.u-over')
      .first()
      .evaluate((plot) => {
        const [left, top, width, height] = [plot.offsetLeft, plot.offsetTop, plot.offsetWidth, plot.offsetHeight].map(
          (length) => length * devicePixelRatio,
        );
        const context = plot.parentElement.querySelector('canvas').getContext('2d');
        const { data } = context.getImageData(left + width * 0.9, top, width * 0.1, height * 0.9);
        return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 200 && red > data[at + 2] + 100).length;
      });
  await expect(counts).toHaveText(['0', '1', '0', '0']);
  await expect.poll(waitingPixels).toBe(0);

  const release = await holdCommands(client, ['find']);
  try {
    const names = ['orders', 'customers', 'bsonTypes'];
    for (const name of names) await sextant.treeItem(name).click();
    await sextant.button('Cluster').click();
    await expect(counts).toHaveText(['1', '0', '0', '2']);
    await expect.poll(waitingPixels).toBeGreaterThan(10);
    for (const name of names) await sextant.tab(name).click({ button: 'middle' });
    await expect(counts).toHaveText(['0', '1', '0', '0']);
  } finally {
    await release();
  }
});

test('a followed log of a Go program gives its findings, each leading to its moment, and exports its events', async ({
  orders,
  profileDir,
}) => {
  const { page } = orders;
  const log = gunzipSync(readFileSync(join(ROOT, 'main/driver-logs/fixtures/go-2.10.1.log.gz')));
  const [path, exported] = ['app.log', 'events.jsonl'].map((name) => join(profileDir, name));
  writeFileSync(path, log.subarray(0, 5000));
  await orders.command('Open a driver log');
  await expect(orders.dialog('Your application as a source')).toContainText('MONGODB_LOG_PATH');
  await orders.textbox('File').fill(path);
  expect(await seriousViolations(page)).toEqual([]);
  await orders.button('Open').click();
  await expect(orders.button('Source')).toContainText('app.log');

  appendFileSync(path, log.subarray(5000));
  await page.locator('[data-finding=exhausted] button').click();
  await expect(orders.tab('Pools')).toHaveAttribute('aria-selected', 'true');
  await expect(
    page
      .getByRole('region', { name: /^Pool of/ })
      .getByRole('definition')
      .nth(3),
  ).not.toHaveText('0');
  expect(await seriousViolations(page)).toEqual([]);

  await orders.button('All').click();
  await orders.tab('Events').click();
  await orders.answerFileDialogs(exported);
  await orders.button('Export').click();
  await page.getByRole('menuitem', { name: /JSON lines/ }).click();
  await expect.poll(() => existsSync(exported)).toBe(true);
  const kinds = readFileSync(exported, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).kind);
  expect(kinds).toContain('checkoutFailed');
  expect(await seriousViolations(page)).toEqual([]);
});

test('a command opens in the builder, and the lab only reads, after asking, on a server that is not the playground', async ({
  orders,
}) => {
  const { page } = orders;
  await orders.filter('{ status: "a secret" }');
  await expect(orders.summary).toContainText('0 documents');
  await orders.button('Cluster').click();
  await orders.tab('Commands').click();
  // The whole list is live, and may be sorted anew under the pointer.
  await page.getByRole('searchbox', { name: 'Search commands' }).fill('find({ status');
  await expect(page.getByRole('option')).toHaveCount(1);
  await page.getByRole('option', { name: /find.*status/ }).click();
  await expect(page.getByRole('tabpanel', { name: 'Commands' })).not.toContainText('a secret');
  expect(await seriousViolations(page)).toEqual([]);
  await orders.button('Open in the builder').click();
  expect(await orders.editorText('Filter')).toContain('status');

  await orders.button('Cluster').click();
  await orders.tab('Lab').click();
  await expect(orders.button('Failover')).toBeHidden();
  await orders.textbox('Duration (s)').fill('1');
  await orders.button('Run').click();
  await expect(orders.dialog(/./)).toContainText('only reads');
  await orders.dialog(/./).getByRole('button', { name: /^Run/ }).click();
  await expect(page.getByRole('checkbox', { name: /^1\./ })).toBeVisible();
  await expect(orders.button('Stop the lab')).toBeHidden();
  expect(await seriousViolations(page)).toEqual([]);
});
