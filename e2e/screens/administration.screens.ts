import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, shopUri, test } from '../support/test';
import { inspector } from './inspect';

/** The server may not be recording yet, so `cause` is repeated until the row that it causes can be clicked. */
function causeAndClick(page, row: RegExp, cause: () => Promise<unknown>) {
  return expect(async () => {
    await cause();
    await page.getByRole('option', { name: row }).first().click({ timeout: 2000 });
  }).toPass();
}

test('data in and out', async ({ openWith, profileDir }) => {
  const app = await openWith(['{ _id: 1, zip: "50667" }']);
  const { page } = app;
  const { screen, dialog } = inspector(app);
  const [file, migrations] = ['people.csv', 'migrations'].map((name) => join(profileDir, name));
  writeFileSync(
    file,
    'People of 2026\n_id;zip;born;home.city;price\n2;01115;03/04/2026;Köln;1,5\n2;20095;05/06/2026;Ulm;3\n3;80331\n',
  );
  await app.drop(file);
  await screen('import', app.button('Day first'));
  await app.button('Day first').click();
  await page.getByRole('radio', { name: 'How it is read' }).click();
  await screen('reading', app.button('Import'));
  await app.button('Import').click();
  await dialog('rejects', app.button('Done'));
  await app.button('Jobs').click();
  await dialog('jobs');
  for (const name of ['Export the collection', 'Copy the collection', 'Dump the database', 'Restore a dump']) {
    await app.command(name);
    await dialog(name.split(' ')[0].toLowerCase());
  }
  await app.command('GridFS files');
  await screen('no-files', app.tab('Files'));
  await app.drop(file);
  await screen('upload', app.dialog(/Upload/));
  await app
    .dialog(/Upload/)
    .getByRole('button', { name: 'Upload' })
    .click();
  await app.button('Done').click();
  await page.getByRole('option', { name: /people/ }).click();
  await screen('files', app.tab('Files'));
  mkdirSync(migrations);
  writeFileSync(join(migrations, '001_users.up.json'), '[{ "create": "users" }]');
  writeFileSync(join(migrations, '002_mistake.up.json'), '[{ "nope": 1 }]');
  await app.answerFileDialogs(migrations);
  await app.tab('Migrations').click();
  await app.button('Choose a folder…').click();
  await app.button('Apply 2 pending…').click();
  await screen('migrate', app.button('Apply'));
  await app.button('Apply').click();
  await app.button('Done').click();
  await screen('migrations', app.tab('Migrations'));
});

test('administration', async ({ orders: app, client }) => {
  const { page } = app;
  const { screen, dialog } = inspector(app);
  const orders = client.db('shop').collection('orders');
  await app.tab('Schema').click();
  await page.getByRole('option', { name: /^total/ }).click({ position: { x: 20, y: 10 } });
  await screen('schema', app.button('Models'));
  await app.button('Models').click();
  await dialog('models', page.getByRole('dialog').getByRole('region'));
  await app.tab('Indexes').click();
  await screen('indexes', page.getByRole('option').first());
  await app.button('New index').click();
  await app.choose('Key 1', 'channel');
  await app.textbox('Delete documents after (seconds)').fill('86400');
  await dialog('new-index');
  await app.tab('Validation').click();
  await screen('no-validator', app.button('Derive'));
  await app.paste('Validator', '{ total: { $lt: 900 }, $jsonSchema: { required: ["note"] } }');
  await app.button('Review and save').click();
  await dialog('check', page.getByRole('status', { name: 'Check' }));
  await app.tab('Changes').click();
  await screen('not-watching', app.button('Watch'));
  await app.button('Watch').click();
  await causeAndClick(page, /update/, () => orders.updateOne({ number: 100_005 }, { $inc: { visits: 1 } }));
  await screen('changes', app.tab('Changes'));
  await app.command('Drop…');
  await dialog('drop');
  await app.command('Collections and sizes');
  await screen('collections', page.getByRole('option').first());
  await app.button('New collection').click();
  await page.getByRole('radio', { name: 'Time series' }).click();
  await dialog('new-collection');
  await app.tab('Profiler').click();
  await app.button('Set level…').click();
  await page.getByRole('radio', { name: 'Every operation' }).click();
  await screen('level', app.button('Apply'));
  await app.button('Apply').click();
  await causeAndClick(page, /checkout/, () =>
    orders.findOne({ channel: 'web' }, { comment: 'checkout', sort: { total: -1 } }),
  );
  await screen('profiler', app.tab('Profiler'));
  const slow = new AbortController();
  void orders.findOne({ $where: 'sleep(100); return false' }, { signal: slow.signal }).catch(() => undefined);
  await app.treeItem('Operations').click();
  await page.getByRole('option', { name: 'sleep' }).click();
  await screen('operations', page.locator('canvas').first());
  slow.abort();
});

test('connections', async ({ launch }) => {
  const app = await launch(shopUri());
  const { page } = app;
  const { screen } = inspector(app);
  await screen('welcome', app.treeItem('shop'));
  await page.keyboard.press('ControlOrMeta+N');
  await app.textbox('Connection string').fill('mongodb://127.0.0.1:1/shop');
  await screen('general', app.textbox('Hosts'));
  await app.button('Test').click();
  await screen('checkup', page.getByRole('table'));
  await app.tab('Tunnel').click();
  await page.getByRole('radio', { name: 'SSH' }).click();
  await screen('tunnel', app.tab('Tunnel: on'));
  await page.getByRole('radio', { name: 'None' }).click();
  await app.tab('TLS').click();
  await page.getByRole('checkbox', { name: 'Use TLS' }).click();
  await screen('tls', app.tab('TLS: on'));
  await app.tab('Pool and timeouts').click();
  await screen('pool', app.tab('Pool and timeouts'));
  await app.button('Save and connect').click();
  await screen('failed', page.getByRole('main').getByRole('alert').first());
});
