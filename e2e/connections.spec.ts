import { freePorts } from '../main/core/child-processes/ports';
import { startProxy } from '../main/testing/proxy';
import { expect, shopUri, storedText, test } from './support/test';

test('the form and the URI stay in step; the password is encoded once, never stored, and asked for again', async ({
  orders,
  client,
  launch,
  profileDir,
}) => {
  const password = 'k#9@/%41';
  await client.db('scratch').collection('notes').insertOne({ text: 'hello' });
  await client.db('scratch').command({ createUser: 'limited', pwd: password, roles: ['read'] });
  const hosts = /@([^/]+)/.exec(shopUri())[1];
  const { page } = orders;
  await orders.button('New connection').click();
  const uri = orders.textbox('Connection string');
  await uri.fill(`mongodb://limited:wrong@${hosts}/?authSource=scratch`);
  await expect(orders.textbox('User name')).toHaveValue('limited');
  await orders.button('Test').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('Authentication failed');

  await orders.textbox('Password').fill(password);
  await expect(uri).toHaveValue(`mongodb://limited:*****@${hosts}/?authSource=scratch`);
  await uri.focus();
  await expect(uri).toHaveValue(`mongodb://limited:k%239%40%2F%2541@${hosts}/?authSource=scratch`);
  await uri.fill(`${await uri.inputValue()}&replicaSet=playground`);
  await expect(orders.textbox('Password')).toHaveValue(password);
  await orders.button('Test').click();
  await expect(page.getByRole('dialog').getByRole('status')).toContainText('replica set playground with 3 members');

  await orders.textbox('Name').fill('Limited');
  await page.getByRole('radio', { name: 'red' }).click();
  await orders.button('Save and connect').click();
  await expect(orders.treeItem('Cluster')).toHaveCount(2);
  await orders.treeItem('scratch').last().click();
  await orders.treeItem('notes').click();
  await expect(orders.column(2)).toHaveText(['hello']);
  await orders.close();
  expect(storedText(profileDir, 'connections.json')).not.toMatch(/k#9|k%239|sealed/);

  const again = await launch();
  await again.textbox('Password').fill(password);
  await again.page.keyboard.press('Enter');
  await expect(again.column(2)).toHaveText(['hello']);
  await client.db('scratch').command({ dropUser: 'limited' });
});

test('a failed connection names its cause, gives a twin its protection, and can be removed', async ({
  launch,
  profileDir,
}) => {
  const address = `127.0.0.1:${await freePorts([0])}`;
  const sextant = await launch(`mongodb://${address}/`);
  await expect(sextant.page.getByRole('main').getByRole('alert')).toContainText(
    /ECONNREFUSED.*Nothing listens on that port/,
  );
  const readOnly = sextant.page.getByRole('checkbox', { name: 'Read-only' });
  await sextant.button('Edit connection').click();
  await readOnly.check();
  await sextant.button('Save').click();
  await sextant.button('New connection').click();
  await sextant.textbox('Connection string').fill(`mongodb://${address.replace('127.0.0.1', 'localhost')}/shop`);
  await expect(readOnly).toBeChecked();
  await expect(sextant.dialog('New connection')).toContainText(`in common with ${address} (read-only)`);
  await readOnly.uncheck();
  await sextant.page.keyboard.press('Escape');

  await sextant.button(`Actions for ${address}`).click();
  await sextant.page.getByRole('menuitem', { name: 'Remove…' }).click();
  await sextant.button('Remove').click();
  await expect(sextant.treeItem(address)).toBeHidden();
  await expect.poll(() => storedText(profileDir, 'connections.json')).not.toContain(address);
});

test('a dropped connection comes back by itself, with its tab', async ({ server, open }) => {
  await server.client
    .db('t')
    .collection('c')
    .insertMany([{ _id: 1 }, { _id: 2 }]);
  const sextant = await open(`${server.uri}?serverSelectionTimeoutMS=500`, '--open', 't.c');
  await expect(sextant.column(1)).toHaveText(['1', '2']);
  await server.halt();
  await expect(sextant.page.getByText(/No server of .* answers/)).toBeVisible();
  await expect(sextant.column(1)).toHaveText(['1', '2']);
  await sextant.filter('{ _id: 2 }');
  await expect(sextant.page.getByRole('main').getByRole('alert')).toContainText('ECONNREFUSED');
  await server.resume();
  await expect(sextant.column(1)).toHaveText(['2']);
});

test('3,000 collections behind a slow link are listed with no command for each, and can be filtered', async ({
  server,
  open,
}) => {
  const db = server.client.db('many');
  const name = (index) => `c${String(index).padStart(4, '0')}`;
  // Views are listed like collections, and can be made in one write.
  await db.createCollection(name(0), { viewOn: 'x', pipeline: [] });
  const view = (index) => ({
    op: 'i',
    ns: 'many.system.views',
    o: { _id: `many.${name(index + 1)}`, viewOn: 'x', pipeline: [] },
  });
  await server.client.db('admin').command({ applyOps: Array.from({ length: 2999 }, (_, index) => view(index)) });
  const proxy = await startProxy(server.port, { delayMs: 80 });
  try {
    const sextant = await open(`mongodb://${proxy.address}/`);
    await sextant.treeItem('many').click();
    await expect(sextant.treeItem('c0000')).toBeVisible();
    expect(await sextant.page.getByRole('treeitem').count()).toBeLessThan(60);
    expect(proxy.timesSent('$db\0\x05\0\0\0many')).toBeLessThanOrEqual(2);
    await sextant.page.getByRole('searchbox').fill('c299');
    await expect(sextant.page.getByRole('treeitem', { level: 3 })).toHaveCount(10);
    await expect(sextant.treeItem('c2999')).toBeVisible();
  } finally {
    proxy.stop();
  }
});
