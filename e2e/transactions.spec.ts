import { storedCollection } from '../main/testing/collection';
import { expect, test } from './support/test';

test('a transaction spans tabs, shows its own writes and its time, and is aborted or committed', async ({
  openWith,
  client,
}) => {
  const [cases, other] = ['cases', 'other'].map((name) => storedCollection(client, 'scratch', name));
  await other.store(['{ _id: 1, t: "b" }']);
  const sextant = await openWith(['{ _id: 1, t: "a" }']);
  const { page } = sextant;
  const banner = page.getByRole('region', { name: 'Transaction' });
  const editInside = async () => {
    await sextant.button('No transaction').click();
    await sextant.button('Begin').click();
    await expect(banner.getByRole('timer')).toHaveText(/^(1:00|0:\d\d) left$/);
    await sextant.retype(sextant.column(2), 'inside');
    await sextant.saveChanges();
  };

  await editInside();
  // A write that no transaction can hold says so before anything is filled in.
  for (const [item, place, action] of [
    ['Drop…', 'other', 'Drop'],
    ['Rename…', 'other', 'Rename'],
    ['New collection…', 'scratch', 'Create'],
  ]) {
    await sextant.pick(item, sextant.treeItem(place));
    const dialog = page.getByRole('dialog');
    await expect(dialog.getByRole('alert')).toContainText('cannot be part of a transaction');
    await expect(dialog).not.toContainText('waits in the open transaction');
    await dialog.getByRole('textbox').first().fill('other');
    await expect(sextant.button(action)).toBeDisabled();
    await sextant.button('Cancel').click();
  }
  await sextant.pick('Import a file…', sextant.treeItem('other'));
  await expect(page.getByText('An import cannot be part of a transaction')).toBeVisible();
  await sextant.button('Abort').click();
  await sextant.dialog('Abort the transaction?').getByRole('button', { name: 'Abort' }).click();
  await expect(sextant.column(2)).toHaveText('a');

  await editInside();
  await sextant.treeItem('other').click();
  await sextant.pick('Delete document…', sextant.column(2));
  await sextant.button('Delete').click();
  await sextant.tab('cases').click();
  await sextant.filter('{ t: "inside" }');
  await expect(sextant.summary).toContainText('1 document (exact)');
  expect(await cases.texts()).toEqual(['{ _id: 1, t: "a" }']);
  expect(await other.texts()).toEqual(['{ _id: 1, t: "b" }']);
  await banner.getByRole('button', { name: 'Review' }).click();
  const review = sextant.dialog(/^Transaction on/);
  await expect(review.getByRole('option')).toHaveText([/^Delete.*scratch\.other/, /^Edit.*scratch\.cases/]);
  await review.getByRole('button', { name: 'Commit' }).click();
  await expect(sextant.button('No transaction')).toBeVisible();
  expect(await cases.texts()).toEqual(['{ _id: 1, t: "inside" }']);
  expect(await other.texts()).toEqual([]);
});
