import { holdCommands } from '../main/testing/server';
import { expect, shopUri, test } from './support/test';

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
  await expect(orders.page.getByRole('region', { name: 'Role changes' })).toContainText('Secondary → Primary');

  await orders.tab('orders').click();
  await orders.filter('{ number: 123456 }');
  await expect(orders.column(2)).toHaveText(['123456']);
  await expect(orders.summary).toContainText(after);
});

test('a pool shows connections in use and a queue, on a chart that moves, and drains', async ({ launch, client }) => {
  const sextant = await launch(`${shopUri()}&maxPoolSize=1`, '--open', 'shop.products');
  await expect(sextant.summary).toContainText('estimated');
  await sextant.button('Cluster').click();
  await sextant.tab('Pools').click();
  const { primary } = await client.db('admin').command({ hello: 1 });
  const pool = sextant.page.getByRole('region', { name: `Pool of ${primary}` });
  const counts = pool.getByRole('definition');
  const waitingPixels = () =>
    pool.locator('canvas').evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height * 0.6);
      return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 200 && red > data[at + 2] + 100).length;
    });
  await expect(counts).toHaveText(['0', '1', '0']);
  const drawnBefore = await waitingPixels();

  const release = await holdCommands(client, ['find']);
  try {
    const names = ['orders', 'customers', 'bsonTypes'];
    for (const name of names) await sextant.treeItem(name).click();
    await sextant.button('Cluster').click();
    await expect(counts).toHaveText(['1', '0', '2']);
    await expect.poll(waitingPixels).toBeGreaterThan(drawnBefore + 10);
    for (const name of names) await sextant.tab(name).click({ button: 'middle' });
    await expect(counts).toHaveText(['0', '1', '0']);
  } finally {
    await release();
  }
});
