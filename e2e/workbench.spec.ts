import { storedCollection } from '../main/testing/collection';
import { expect, test } from './support/test';

test('menus are put together from what the features register, and keys reach their commands', async ({ openWith }) => {
  const sextant = await openWith(['{ _id: 1, n: 1 }', '{ _id: 2, n: 3 }', '{ _id: 3, n: 2 }']);
  const { page } = sextant;
  const expectMenu = async (button: string, labels: (string | RegExp)[]) => {
    await sextant.button(button).click();
    await expect(page.getByRole('menuitem')).toHaveText(labels);
    await page.keyboard.press('Escape');
    await expect(page.getByRole('menu')).toBeHidden();
  };

  await test.step('the window’s menus', async () => {
    await expectMenu('Collection menu', [
      'Import a file…',
      'Export the collection…',
      'Copy the collection to…',
      'Generate models…',
      'Conventions…',
      'Read and write settings…',
      'Rename…',
      'Drop…',
    ]);
    await expectMenu('Edit', [
      /^Insert documents….+I$/,
      'Update matching documents…',
      'Delete matching documents…',
      'Import a file…',
    ]);
    await expectMenu('Settings and connection files', ['Import connections…', 'Export connections…', /^Settings.+,$/]);
  });

  await test.step('an unsorted column sorts downwards in one step', async () => {
    await sextant.pick('Sort descending', page.getByRole('columnheader', { name: 'n', exact: true }));
    await expect(sextant.column(2)).toHaveText(['3', '2', '1']);
  });

  await test.step('the palette lists once what a collection and its database both offer', async () => {
    await page.keyboard.press('ControlOrMeta+K');
    await expect(page.getByRole('option').first()).toContainText('Run the query');
    await page.getByRole('combobox', { name: 'Command palette' }).fill('import a file');
    await expect(page.getByRole('option')).toHaveText(['Import a file…']);
    await page.keyboard.press('Escape');
    await expect(page.getByRole('dialog')).toBeHidden();
  });

  await test.step('a Russian layout, Ctrl+Tab and the native menu', async () => {
    const tabs = page.getByRole('tablist', { name: 'Open tabs' }).getByRole('tab');
    const command = process.platform === 'darwin' ? { metaKey: true } : { ctrlKey: true };
    await page.getByRole('main').dispatchEvent('keydown', { key: 'е', code: 'KeyT', ...command });
    await expect(tabs).toHaveCount(2);
    await page.keyboard.press('Control+Tab');
    await expect(tabs.first()).toHaveAttribute('aria-selected', 'true');
    await sextant.app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('workbench.closeTab').click());
    await expect(tabs).toHaveCount(1);
  });
});

test('a toast stays clear of the unsaved bar', async ({ openWith }) => {
  const sextant = await openWith(['{ _id: 1, t: "a" }']);
  const bar = sextant.page.getByRole('status', { name: 'Unsaved changes' });
  await sextant.retype(sextant.column(2), 'b');
  await expect(bar).toBeVisible();
  await sextant.pick('Copy name', sextant.treeItem('cases'));
  const toast = await sextant.page.locator('.toast').last().boundingBox();
  expect(toast.y + toast.height).toBeLessThanOrEqual((await bar.boundingBox()).y);
});

test('Ctrl+Enter inserts nothing while the Insert button is disabled', async ({ openWith, client }) => {
  const sextant = await openWith(['{ _id: 1, t: "a" }']);
  const { page } = sextant;
  const limitTransactions = (seconds: number) =>
    client.db('admin').command({ setParameter: 1, transactionLifetimeLimitSeconds: seconds });
  await limitTransactions(2);
  try {
    await sextant.button('No transaction').click();
    await sextant.button('Begin').click();
    await expect(sextant.button('Transaction lost')).toBeVisible();
  } finally {
    await limitTransactions(60);
  }

  await sextant.command('Insert documents');
  await expect(page.getByRole('note')).toContainText('The transaction is no longer open');
  await sextant.paste('Document text', '{ _id: 2 }');
  await expect(sextant.button('Insert')).toBeDisabled();
  await page.keyboard.press('ControlOrMeta+Enter');
  // A refusal by the main process would be shown in the place of this mistake.
  await sextant.paste('Document text', '{ _id: }');
  const dialog = sextant.dialog(/^Insert into/);
  await expect(dialog.locator('.field-note')).toContainText(/\w/);
  await expect(dialog.locator('.problem')).toBeHidden();
  expect(await storedCollection(client, 'scratch', 'cases').texts()).toEqual(['{ _id: 1, t: "a" }']);
});
