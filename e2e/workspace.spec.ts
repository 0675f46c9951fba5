import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startProxy } from '../main/testing/proxy';
import { expect, shopUri, storedText, test } from './support/test';

test('opening a saved query or one from history spares the draft', async ({ orders }) => {
  const { page } = orders;
  await orders.filter('{ number: 100007 }');
  await expect(orders.column(2)).toHaveText(['100007']);
  await orders.button('Keep as a saved query').click();
  await orders.textbox('Name').fill('Seventh');
  await orders.button('Save').click();
  await expect(orders.tab('Seventh')).toBeVisible();

  await page.keyboard.press('ControlOrMeta+T');
  await orders.filter('{ number: 100008 }');
  await orders.paste('Filter', '{ unsaved: true }');
  for (const [entry, number] of [
    [/^Seventh/, '100007'],
    [/100008/, '100008'],
  ]) {
    await orders.button('History and saved queries').click();
    await page.getByRole('option', { name: entry }).click();
    await expect(orders.column(2)).toHaveText([number]);
    await page.getByRole('tablist', { name: 'Open tabs' }).getByRole('tab').nth(1).click();
    await expect(orders.editor('Filter')).toContainText('{ unsaved: true }');
  }
  await page.keyboard.press('ControlOrMeta+W');
  await page.keyboard.press('ControlOrMeta+Shift+T');
  await expect(orders.editor('Filter')).toContainText('{ unsaved: true }');
});

test('after the server stops and the app is killed, the draft is back offline, and is not run unasked', async ({
  server,
  launch,
  profileDir,
}) => {
  await server.client
    .db('t')
    .collection('c')
    .insertMany([{ _id: 1 }, { _id: 2 }]);
  const first = await launch(server.uri, '--open', 't.c');
  await first.filter('{ _id: 1 }');
  await first.paste('Filter', '{ _id: 2 } // never run');
  await server.halt();
  await expect.poll(() => storedText(profileDir, 'workspace.json')).toContain('never run');
  await first.kill();

  const second = await launch();
  await expect(second.page.getByRole('main').getByRole('alert')).toContainText('Cannot reach');
  await expect(second.editor('Filter')).toContainText('{ _id: 2 } // never run');
  await server.resume();
  await expect(second.column(1)).toHaveText(['1']);
});

test('a crashed page reloads with its tabs, and the diagnostics tell of it', async ({ orders, profileDir }) => {
  await orders.page.evaluate(
    () =>
      void setTimeout(() => {
        throw new RangeError('a private value');
      }),
  );
  await expect.poll(() => orders.errors.splice(0)).toEqual([expect.stringContaining('a private value')]);
  await orders.command('Copy diagnostics');
  await expect
    .poll(() => orders.clipboard())
    .toMatch(/^Sextant \d[^]*topology: replicaSet;.* primary[^]*Uncaught in the page: RangeError/);

  await orders.paste('Filter', '{ typed: "before the crash" }');
  await expect.poll(() => storedText(profileDir, 'workspace.json')).toContain('before the crash');
  await orders.app.evaluate(async ({ BrowserWindow }) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await new Promise((resolve) => webContents.once('did-finish-load', resolve));
  });
  // Playwright cannot attach again to a page that has crashed.
  const text = () =>
    orders.app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.textContent'),
    );
  await expect.poll(text).toMatch(/before.the.crash.*50,000 documents/);

  await orders.app.evaluate(({ Menu, dialog }) => {
    dialog.showMessageBox = async () => ({ response: 0 });
    Menu.getApplicationMenu()
      .items.at(-1)
      .submenu.items.find(({ label }) => label === 'Copy diagnostics')
      .click();
  });
  await expect.poll(() => orders.clipboard()).toContain("The page's process ended");
  const secret = new RegExp(`private|before the crash|shop|${/:(\w+)@/.exec(shopUri())[1]}`);
  for (const written of [await orders.clipboard(), storedText(profileDir, 'logs/sextant.log')])
    expect(written).not.toMatch(secret);
});

test('the palette and the sidebar open collections by keyboard alone', async ({ orders }) => {
  const { page } = orders;
  await page.keyboard.press('ControlOrMeta+K');
  await page.keyboard.type('shop.prod');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('columnheader', { name: 'sku' })).toBeVisible();

  await page.getByRole('tree', { name: 'Connections' }).focus();
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowRight', 'ArrowDown', 'Enter'])
    await page.keyboard.press(key);
  await expect(orders.tab('customers')).toHaveAttribute('aria-selected', 'true');
});

test('a damaged file is reported, and the app still opens', async ({ launch, profileDir }) => {
  writeFileSync(join(profileDir, 'workspace.json'), '{"version":1,"data":{"ta');
  const sextant = await launch(shopUri(), '--open', 'shop.orders');
  await expect(sextant.page.getByText('workspace.json was damaged')).toBeVisible();
  await expect(sextant.grid).toBeVisible();
});

test('a link fills the form and connects to nothing, and the native menu runs commands', async ({
  launch,
  profileDir,
}) => {
  const proxy = await startProxy(1);
  try {
    const sextant = await launch(
      '--link',
      '--',
      `mongodb://ada@${proxy.address}/?sshHost=127.0.0.1&sshUser=x`,
      '--screenshot=stolen.png',
    );
    await expect(sextant.textbox('Hosts')).toHaveValue(proxy.address);
    await expect(sextant.tab('Tunnel')).toBeVisible();
    await sextant.page.keyboard.press('Escape');
    await expect(sextant.page.getByRole('dialog')).toBeHidden();
    await sextant.app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()
        .items.flatMap(({ submenu }) => submenu.items)
        .find(({ label }) => label === 'Settings')
        .click(),
    );
    await expect(sextant.dialog('Settings')).toBeVisible();
    expect(proxy.connections()).toEqual(0);
    expect(existsSync(join(profileDir, 'connections.json'))).toEqual(false);
  } finally {
    proxy.stop();
  }
});

test('a panel that fails says so, and the rest of the window goes on', async ({ orders }) => {
  await orders.page.evaluate(() => {
    // Only the schema's list of fields calls this.
    const { toLowerCase } = String.prototype;
    String.prototype.toLowerCase = function () {
      if (String(this) === 'customer.country') throw new Error('broken on purpose');
      return toLowerCase.call(this);
    };
  });
  await orders.tab('Schema').click();
  await expect(orders.page.getByText('This panel failed')).toBeVisible();
  await orders.tab('Documents').click();
  await expect(orders.grid).toBeVisible();
  expect(orders.errors.splice(0).join()).toContain('broken on purpose');
});
