import { MongoClient } from 'mongodb';
import { Playground } from '../../main/playground/playground';
import { storedCollection } from '../../main/testing/collection';
import { removeDir, scratchDir } from '../../main/testing/server';
import { expect, test } from '../support/test';

test('a save that no majority confirms is shown as unknown until the set is back, and then as what became of it', async ({
  launch,
}) => {
  const dir = scratchDir();
  const playground = new Playground(dir);
  const uri = `${await playground.start(() => undefined)}&w=majority`;
  const client = new MongoClient(uri);
  try {
    const { store, texts } = storedCollection(client, 'work', 'stock');
    await store(['{ _id: 1, item: "bolt" }']);
    const sextant = await launch(`${uri}&timeoutMS=15000&wtimeoutMS=14000`, '--open', 'work.stock');
    const { page } = sextant;
    await sextant.retype(sextant.column(2), 'nut');
    await sextant.button('Review and save').click();
    await expect(sextant.button('Save')).toBeEnabled();
    const { primary } = await client.db('admin').command({ hello: 1 });
    const secondaries = playground.members.filter(({ address }) => address !== primary);
    for (const member of secondaries) await member.freeze(120_000, () => undefined);
    await sextant.button('Save').click();

    const review = sextant.dialog(/^Review changes/);
    await expect(review).toContainText('The outcome is unknown', { timeout: 60_000 });
    await expect(review).not.toContainText('read preference');
    await page.keyboard.press('Escape');
    const bar = page.getByRole('alert', { name: 'Outcome unknown' });
    await expect(bar).toBeVisible();
    await expect(page.getByRole('status', { name: 'Unsaved changes' })).toBeHidden();

    for (const member of secondaries) await member.revive();
    await expect(bar).toBeHidden({ timeout: 90_000 });
    // The set may have kept the write or rolled it back, and the window must say which.
    const kept = (await texts())[0].includes('nut');
    await expect(page.getByText(`the edit in work.stock was ${kept ? '' : 'not '}written`)).toBeVisible();
    await expect(page.getByRole('status', { name: 'Unsaved changes' })).toHaveCount(kept ? 0 : 1);
    await sextant.close();
  } finally {
    await client.close();
    await playground.stop();
    removeDir(dir);
  }
});
