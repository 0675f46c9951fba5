import { holdCommands, serverWork } from '../main/testing/server';
import { expect, test } from './support/test';

test('a filter shows the rows and the count that the driver gives', async ({ orders, client }) => {
  await expect(orders.summary).toContainText('50,000 documents (estimated)');
  await orders.paste(
    'Filter',
    '{ status: "paid", total: { $gt: 900 }, placedAt: { $gte: { "$date": "2026-01-01T00:00:00Z" } } }',
  );
  await orders.button('Options').click();
  await orders.paste('Sort', '{ total: -1, number: 1 }');
  await orders.page.keyboard.press('ControlOrMeta+Enter');

  const filter = { status: 'paid', total: { $gt: 900 }, placedAt: { $gte: new Date('2026-01-01') } };
  const expected = await client.db('shop').collection('orders').find(filter).sort({ total: -1, number: 1 }).toArray();
  expect(expected.length).toBeGreaterThan(20);
  await expect(orders.summary).toContainText(`${expected.length} documents (exact)`);
  const shown = async (position) => (await orders.column(position).allTextContents()).slice(0, 20);
  expect(await shown(1)).toEqual(expected.slice(0, 20).map(({ _id }) => _id.toHexString()));
  expect(await shown(5)).toEqual(expected.slice(0, 20).map(({ total }) => total.toString()));
  expect(await shown(6)).toEqual(expected.slice(0, 20).map(({ placedAt }) => placedAt.toISOString()));
});

test('completes sampled fields, operators and values', async ({ orders }) => {
  const { page } = orders;
  const accept = async (typed, offered) => {
    await page.keyboard.type(typed);
    await expect(page.locator('.suggest-widget.visible .monaco-list-row.focused')).toContainText(offered);
    await page.keyboard.press('Enter');
  };
  await orders.clearEditor('Filter');
  await accept('customer.cou', 'customer.country');
  await accept('{ $n', '$ne');
  await accept('"U', '"US"');
  await expect(orders.textbox('Filter')).toHaveValue('{ "customer.country": { $ne: "US"} }');
  await page.keyboard.press('Enter');
  await expect(orders.summary).toContainText('(exact)');
  await expect(orders.grid).not.toContainText('"US"');
});

test('marks a mistake in place, and runs nothing', async ({ orders }) => {
  await orders.filter('{ status: /paid/g }');
  await expect(orders.page.locator('.query-bar').getByRole('alert')).toContainText('no regular expression flag "g"');
  await expect(orders.editor('Filter').locator('.squiggly-error')).toHaveCount(1);
  await expect(orders.summary).toContainText('50,000 documents');
  await orders.filter('{ status: { $nope: 1 } }');
  await expect(orders.page.getByRole('main').getByRole('alert')).toContainText('unknown operator: $nope');
});

test('a pasted shell statement with curly quotes, comments and a trailing comma runs as meant', async ({ orders }) => {
  await orders.filter(
    '// latest\ndb.orders.find({ number: { $lt: 100004 }, channel: { $ne: “fax” }, }).sort({ number: -1 })',
  );
  await expect(orders.column(2)).toHaveText(['100003', '100002', '100001']);
});

test('columns sort on the server, expand, resize, and copy to a spreadsheet', async ({ orders, client }) => {
  const { page } = orders;
  const header = (name) => page.getByRole('columnheader', { name, exact: true });
  await header('number').click();
  await expect(header('number')).toHaveAttribute('aria-sort', 'ascending');
  await header('number').click();
  await expect(orders.column(2).first()).toHaveText('150000');

  await orders.button('Expand customer').click();
  await expect(header('customer.country')).toBeVisible();

  const before = await header('status').boundingBox();
  await page.mouse.move(before.x + before.width - 1, before.y + 10);
  await page.mouse.down();
  await page.mouse.move(before.x + before.width + 59, before.y + 10);
  await page.mouse.up();
  await expect.poll(async () => (await header('status').boundingBox()).width).toBe(before.width + 60);

  await orders.column(2).first().click();
  await expect(page.getByRole('complementary', { name: 'Selected document' })).toContainText('150000');
  for (const key of ['Shift+ArrowDown', 'Shift+ArrowRight', 'Shift+ArrowRight', 'ControlOrMeta+Shift+C'])
    await page.keyboard.press(key);
  const last = await client.db('shop').collection('orders').find().sort({ number: -1 }).limit(2).toArray();
  const lines = [
    'number\tstatus\tcustomer.name',
    ...last.map(({ number, status, customer }) => [number, status, customer.name].join('\t')),
  ];
  await expect.poll(() => orders.clipboard()).toBe(lines.join('\n'));
});

test('the tree and JSON views unfold by keyboard, and show exact types', async ({ orders }) => {
  const { page } = orders;
  await page.getByRole('radio', { name: 'Tree' }).click();
  const tree = page.getByRole('tree', { name: 'Documents as a tree' });
  await expect(tree.getByRole('treeitem', { name: /^total/ })).toContainText('Decimal128');
  await tree.getByRole('treeitem', { name: /^customer \{/ }).click();
  await page.keyboard.press('ArrowRight');
  await expect(tree.getByRole('treeitem', { level: 3 })).toHaveText([/^name/, /^country/]);

  await page.getByRole('radio', { name: 'JSON', exact: true }).click();
  const json = page.getByRole('tree', { name: 'Documents as JSON' });
  await expect(json).toContainText(/total: Decimal128\("[\d.]+"\),/);
  await page.getByRole('radio', { name: 'Extended JSON' }).click();
  await expect(json).toContainText(/"total": \{ "\$numberDecimal": "[\d.]+" \},/);
});

test('scrolling reads on with few rows drawn, lets early ones go, and keeps its place', async ({ orders }) => {
  await orders.filter('db.orders.find().sort({ number: 1 })');
  await expect(orders.page.getByRole('columnheader', { name: 'number' })).toHaveAttribute('aria-sort', 'ascending');
  await expect(orders.summary).toContainText('estimated');
  await orders.grid.evaluate(async (grid) => {
    while (!document.querySelector('.result-note')) {
      grid.scrollTop = grid.scrollHeight;
      await new Promise(requestAnimationFrame);
    }
  });
  await expect(orders.page.getByText(/The first \d+ documents were let go/)).toBeVisible();
  const rows = await orders.grid
    .locator('.table-row')
    .evaluateAll((all) => all.map((row) => [Number(row.dataset.row), Number(row.children[2].textContent)]));
  expect(rows.length).toBeLessThan(60);
  expect(rows[0][0]).toBeGreaterThan(19_900);
  expect(rows.map(([, number]) => number)).toEqual(rows.map(([row]) => 100_001 + row));
});

test('Stop, Escape and closing the tab each end the operation on the server', async ({ orders, client }) => {
  const work = () => serverWork(client, 'slow one');
  await orders.button('Options').click();
  await orders.textbox('Comment').fill('slow one');
  await orders.paste('Filter', '{ $where: "sleep(100); return false" }');
  const { keyboard } = orders.page;
  for (const stop of [
    () => orders.button('Stop').click(),
    () => keyboard.press('Escape'),
    () => keyboard.press('ControlOrMeta+W'),
  ]) {
    await orders.button('Run').click();
    await expect.poll(work).toHaveLength(1);
    await stop();
    await expect.poll(work, { timeout: 10_000 }).toHaveLength(0);
  }
});

test('the first page of a collection or a view does not wait for its count', async ({ server, open }) => {
  const db = server.client.db('t');
  await db.collection('rows').insertMany(Array.from({ length: 500 }, (_, _id) => ({ _id })));
  await db.createCollection('view', { viewOn: 'rows', pipeline: [] });
  await holdCommands(server.client, ['count', 'aggregate']);
  const sextant = await open(server.uri, '--open', 't.rows');
  await expect(sextant.summary).toContainText(/Counting…\s*100 loaded/);
  await sextant.treeItem('view').click();
  await expect(sextant.column(1).first()).toHaveText('0');
  await expect(sextant.summary).toContainText('Too slow to count quickly');
});

test('twelve documents of 15 MB arrive a few at a time, as short previews', async ({ server, open }) => {
  for (let _id = 1; _id <= 12; _id++)
    await server.client
      .db('t')
      .collection('big')
      .insertOne({ _id, text: 'x'.repeat(15_000_000) });
  const sextant = await open(server.uri, '--open', 't.big');
  for (let shown = 3; shown < 12; shown++) {
    await expect(sextant.column(1)).toHaveCount(shown);
    await sextant.button('Load more').click();
  }
  await expect(sextant.column(2)).toHaveText(Array(12).fill(`${'x'.repeat(48)}…`));
});

test('Enter runs a finished value that is also a suggestion, and the keys stay with the results', async ({
  orders,
}) => {
  const { keyboard } = orders.page;
  await orders.clearEditor('Filter');
  await keyboard.type('{ status: "pai');
  await expect(orders.page.locator('.suggest-widget.visible')).toContainText('paid');
  await keyboard.type('d');
  await expect(orders.page.locator('.suggest-widget.visible')).toBeHidden();
  await keyboard.press('Enter');
  await expect(orders.summary).toContainText('(exact)');

  await orders.column(2).first().click();
  await keyboard.press('ControlOrMeta+2');
  await expect(orders.page.getByRole('tree', { name: 'Documents as a tree' })).toBeFocused();
});

test('a right click inside a selection acts on the cell under the pointer', async ({ orders }) => {
  await orders.column(2).first().click();
  await orders
    .column(3)
    .nth(3)
    .click({ modifiers: ['Shift'] });
  await orders.column(2).nth(1).click({ button: 'right' });
  await orders.page.getByRole('menuitem', { name: 'Copy value with its type' }).click();
  await expect.poll(() => orders.clipboard()).toBe(await orders.column(2).nth(1).textContent());
});
