import { storedCollection } from '../main/testing/collection';
import { expect, test } from './support/test';

test('settings say where they come from and change who answers; production asks, and read-only refuses', async ({
  openWith,
  client,
}) => {
  const sextant = await openWith(['{ _id: 1, t: "a" }']);
  const { page } = sextant;
  const { texts } = storedCollection(client, 'scratch', 'cases');
  const protect = async (...names: string[]) => {
    await sextant.command('Protection');
    for (const name of names) await page.getByRole('checkbox', { name }).click();
    await sextant.button('Save').click();
  };

  await expect(sextant.summary).toContainText('from primary');
  await sextant.button('Read and write settings').click();
  await page.getByRole('radio', { name: 'Database scratch' }).click();
  await page.getByRole('radio', { name: 'Monotonic' }).click();
  await page.getByRole('radio', { name: 'Collection cases' }).click();
  await sextant.choose('Write concern', /a number of members/);
  await expect(page.getByRole('row', { name: /^Read preference/ })).toContainText(
    'secondaryPreferredfrom the database',
  );
  await expect(page.getByRole('row', { name: /^Write concern/ })).toContainText('w: 1from the collection');
  await sextant.button('Save').click();
  await expect(sextant.summary).toContainText('from secondary');

  await protect('Production', 'Keep an undo journal');
  await expect(page.getByRole('note', { name: 'Production' })).toBeVisible();
  await sextant.retype(sextant.column(2), 'b');
  await page.keyboard.press('ControlOrMeta+S');
  await expect(sextant.dialog(/^Review changes/)).toContainText('This cannot be undone.');
  await sextant.button('Save').click();
  await expect(sextant.dialog(/^Write to/).getByRole('button', { name: 'Cancel' })).toBeFocused();
  await page.keyboard.press('Enter');
  await sextant.button('Save').click();
  expect(await texts()).toEqual(['{ _id: 1, t: "a" }']);
  await sextant.button('Write to production').click();
  await expect.poll(texts).toEqual(['{ _id: 1, t: "b" }']);

  await expect(sextant.dialog(/^Review changes/)).toBeHidden();
  await protect('Read-only');
  await expect(sextant.button('Edit')).toBeHidden();
  await sextant.column(2).dblclick();
  await expect(sextant.dialog('t')).toContainText('This connection is read-only.');
});
