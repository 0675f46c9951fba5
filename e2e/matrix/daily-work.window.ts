// This test does a day's work in the real window on each kind of deployment, and checks the stored bytes after each
// step.
import { MongoClient } from 'mongodb';
import { storedCollection } from '../../main/testing/collection';
import { startDeployment } from '../../main/testing/deployment';
import { expect, shopUri, test } from '../support/test';

function thePlayground() {
  const client = new MongoClient(shopUri());
  return { uri: shopUri(), client, stop: () => client.close() };
}

const deployments = {
  'the sharded cluster': () => startDeployment({}, 'sharded'),
  'MongoDB 4.4': () => startDeployment({ replicaSet: true }, '4.4'),
  'the playground': thePlayground,
};

for (const [name, start] of Object.entries(deployments)) {
  test(`on ${name} one can browse, query, build a pipeline, edit, update in bulk, delete and undo`, async ({
    launch,
  }) => {
    const server = await start();
    try {
      const sharded = server.topology === 'sharded';
      const { store, texts } = storedCollection(server.client, 'work', 'stock');
      // On the cluster the first two have the same id, and are on different shards.
      const original = [
        '{ _id: 1, region: "eu", item: "bolt", n: Long("5"), w: 1.0 }',
        `{ _id: ${sharded ? 1 : 2}, region: "us", item: "nut", n: Long("6"), w: 1.0 }`,
        '{ _id: 3, region: "us", item: "pin", n: Long("7"), w: 1.0 }',
      ];
      await server.shardCollection?.('work.stock', { region: 1 }, { region: 'm' });
      await store(original);
      const states = [original];
      const expectStored = (state) => expect.poll(async () => (await texts()).sort()).toEqual(state.toSorted());
      const expectChange = async (change) => {
        states.push(states.at(-1).flatMap(change));
        await expectStored(states.at(-1));
      };

      const sextant = await launch(server.uri);
      const { page } = sextant;
      const cell = (text: string) => sextant.grid.getByRole('gridcell', { name: text });
      await sextant.treeItem('work').click();
      await sextant.treeItem('stock').click();
      await expect(sextant.summary).toContainText('3 documents');
      await sextant.filter('{ region: "us" }');
      await expect(sextant.summary).toContainText('2 documents');

      await sextant.tab('Pipeline').click();
      await sextant.addStage('$group');
      await sextant.choose('Group by', 'region');
      await expect(page.getByRole('region', { name: 'Output', exact: true })).toContainText('"eu"');
      await sextant.button('Run').click();
      await expect(sextant.column(1)).toHaveCount(2);
      await sextant.tab('Documents').click();
      await sextant.filter('{}');
      await expect(sextant.summary).toContainText('3 documents');
      await expectStored(original);

      await sextant.retype(cell('nut'), 'washer');
      await expect(cell('washer')).toHaveCount(1);
      await sextant.saveChanges();
      await expectChange((text) => text.replace('nut', 'washer'));

      // On the cluster this is an edit of the shard key, and the row takes a second edit before it is saved.
      const pin = sextant.grid.getByRole('row').filter({ hasText: 'pin' });
      await sextant.retype(pin.getByRole('gridcell', { name: 'us' }), 'ch');
      await sextant.retype(cell('pin'), 'peg');
      await expect(page.getByRole('status', { name: 'Unsaved changes' })).toContainText('1 document');
      await sextant.saveChanges();
      await expectChange((text) => text.replace('"us", item: "pin"', '"ch", item: "peg"'));

      await sextant.filter('{ n: { $gt: 5 } }');
      await sextant.command('Update matching documents');
      await sextant.paste('Update', '{ $mul: { n: 10 } }');
      await sextant.button('Preview').click();
      await expect(page.getByRole('row', { name: /^n .*6.* .*60/ })).toBeVisible();
      await sextant.button('Update 2 documents').click();
      await expect(page.getByRole('heading', { name: '2 matched, 2 modified, 0 upserted' })).toBeVisible();
      await page.keyboard.press('Escape');
      await expectChange((text) => text.replace('"6"', '"60"').replace('"7"', '"70"'));

      await sextant.filter('{}');
      await sextant.pick('Delete document…', cell('bolt'));
      await expect(sextant.dialog(/^Delete 1 document/)).toContainText('bolt');
      await sextant.button('Delete').click();
      await expectChange((text) => (text.includes('bolt') ? [] : text));
      await expect(sextant.column(1)).toHaveCount(2);

      await sextant.button('History').click();
      const details = page.getByRole('region', { name: 'Selected write' });
      for (let write = 0; write < 4; write++) {
        await page.getByRole('listbox', { name: 'Writes' }).getByRole('option').nth(write).click();
        await details.getByRole('button', { name: 'Undo', exact: true }).click();
        await sextant
          .dialog(/^Undo the/)
          .getByRole('button', { name: 'Undo' })
          .click();
        await expect(details).toContainText('Undo restored');
        await expectStored(states.at(-2 - write));
      }
      await sextant.close();
    } finally {
      await server.stop();
    }
  });
}

for (const interruption of ['the shard key is typed back', 'the app is started again']) {
  test(`a text that was begun on an edited shard key stays with its document after ${interruption}`, async ({
    launch,
  }) => {
    const server = await startDeployment({}, 'sharded');
    try {
      const { store, texts } = storedCollection(server.client, 'work', 'stock');
      const bolt = '{ _id: 1, region: "eu", item: "bolt", n: 5 }';
      const nut = '{ _id: 1, region: "us", item: "nut", n: 5 }';
      await server.shardCollection('work.stock', { region: 1 }, { region: 'm' });
      await store([bolt, nut]);
      let sextant = await launch(server.uri, '--open', 'work.stock');
      const region = () =>
        sextant.grid
          .getByRole('row')
          .filter({ hasText: 'bolt' })
          .getByRole('gridcell')
          .filter({ hasText: /^(eu|us)$/ });
      await sextant.retype(region(), 'us');
      await sextant.pick('Edit document as text…', region());
      const edited = bolt.replace('n: 5', 'n: 99');
      await sextant.paste('Document text', edited);
      await sextant.page.keyboard.press('Escape');
      await sextant.retype(region(), 'eu');
      if (interruption.includes('started')) {
        await sextant.close();
        sextant = await launch(server.uri);
        await expect(sextant.grid).toBeVisible();
      }
      await sextant.button('Continue').click();
      await sextant.button('Review').click();
      await sextant.button('Save').click();
      await expect.poll(async () => (await texts()).sort()).toEqual([edited, nut]);
      await sextant.close();
    } finally {
      await server.stop();
    }
  });
}

test('on MongoDB 4.4 a stage that is too new says so in the list, and in its place when it is typed', async ({
  launch,
}) => {
  const server = await startDeployment({}, '4.4');
  try {
    await storedCollection(server.client, 'work', 'stock').store(['{ _id: 1, "a.b": 1 }', '{ _id: 2, "a.b": 2 }']);
    const sextant = await launch(server.uri, '--open', 'work.stock');
    await sextant.pick('Filter by this value', sextant.column(2).first());
    await expect(sextant.summary).toContainText('1 document');
    await sextant.tab('Pipeline').click();
    await sextant.button('Add stage').last().click();
    await sextant.page.locator('[cmdk-input]').fill('$fill');
    await expect(sextant.page.getByRole('option').first()).toContainText('$fill needs MongoDB 5.3 or later');
    await sextant.page.keyboard.press('Escape');
    await sextant.pastePipeline('[{ $set: { day: { $dateTrunc: { date: "$$NOW", unit: "day" } } } }]');
    await sextant.button('Run').click();
    await expect(sextant.page.getByRole('alert').first()).toContainText(
      '$dateTrunc needs MongoDB 5.0 or later, and this server is 4.4.2.',
    );
    await sextant.close();
  } finally {
    await server.stop();
  }
});
