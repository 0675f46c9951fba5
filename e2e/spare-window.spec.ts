import { reopen, SpareWindow } from './support/spare-window';
import { expect, shopUri, storedText, test } from './support/test';

test('a window goes to the next test with no tab or connection of the last, and not at all with a changed setting', async ({
  orders,
  profileDir,
}) => {
  const { page } = orders;
  const spare = new SpareWindow();
  await orders.filter('{ number: 100007 }');
  await expect(orders.column(2)).toHaveText(['100007']);
  expect(await spare.keep(orders)).toBe(true);

  await reopen(spare.take(), [shopUri(), '--open', 'shop.products']);
  await expect(page.getByRole('columnheader', { name: 'sku' })).toBeVisible();
  await expect(page.getByRole('tablist', { name: 'Open tabs' }).getByRole('tab')).toHaveText([/products/]);
  await expect(orders.treeItem('Cluster')).toHaveCount(1);

  await orders.command('Settings');
  await orders.choose('Time zone', 'Europe/Berlin');
  await expect(() => expect(storedText(profileDir, 'settings.json')).toContain('Berlin')).toPass();
  expect(await spare.keep(orders)).toBe(false);
});
