import { storedCollection } from '../main/testing/collection';
import { expect, test } from './support/test';

test('by keyboard alone a document is found, edited, saved and inserted, and its query is deleted from history', async ({
  openWith,
  client,
}) => {
  const sextant = await openWith(['{ _id: 1, t: "a" }', '{ _id: 2, t: "b" }']);
  const { page } = sextant;
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = (place, key = 'Tab') =>
    expect
      .poll(() => press(key).then(() => place.evaluate((one) => one === document.activeElement)), { intervals: [0] })
      .toBe(true);
  await expect(sextant.editor('Filter').locator('.monaco-editor')).toBeVisible();
  await press('ControlOrMeta+L');
  await expect(sextant.textbox('Filter')).toBeFocused();
  await page.keyboard.insertText('{ _id: 2 }');
  await press('ControlOrMeta+Enter');
  await expect(sextant.column(2)).toHaveText(['b']);
  await tabTo(sextant.grid);
  await press('ArrowRight', 'ArrowRight', 'Shift+F10');
  await expect(page.getByRole('menuitem', { name: 'Edit value' })).toBeFocused();
  await press('Enter');
  await expect(sextant.textbox('Value')).toBeFocused();
  await page.keyboard.type('typed');
  await press('ControlOrMeta+S');
  await expect(sextant.button('Save')).toBeFocused();
  await press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();

  await press('ControlOrMeta+I');
  const text = page.getByRole('dialog').locator('.monaco-editor textarea').first();
  await expect(text).toBeFocused();
  await page.keyboard.insertText('{ _id: 3 }');
  await press('End', 'Tab');
  await expect(text).toBeFocused();
  await press('Control+M');
  await tabTo(sextant.button('Insert'));
  await press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(await storedCollection(client, 'scratch', 'cases').texts()).toEqual([
    '{ _id: 1, t: "a" }',
    '{ _id: 2, t: "typed" }',
    '{ _id: 3 }',
  ]);

  await tabTo(sextant.button('History and saved queries'), 'Shift+Tab');
  await press('Enter');
  await expect(page.getByRole('option')).toHaveCount(1);
  await press('Shift+Delete');
  await expect(page.getByRole('option')).toHaveCount(0);
});
