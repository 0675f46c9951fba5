import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seriousViolations } from './support/axe';
import { sextant } from './support/command';
import { expect, shopUri, test } from './support/test';

const PIXEL = Buffer.from('R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==', 'base64');

test('a dropped CSV is previewed, asked about, imported with its rejects, and exported again', async ({
  openWith,
  profileDir,
}) => {
  const app = await openWith(['{ _id: 1 }']);
  const { page } = app;
  const outcome = page.getByRole('status', { name: 'Outcome' });
  writeFileSync(
    join(profileDir, 'people.csv'),
    '\ufeffPeople\r\n_id;zip;born;home.city\r\n2;10115;03/04/2026;Köln\r\n1;20095;05/06/2026;=1+1\r\n3;80331;01/02/2026;=1+1\r\n',
  );
  await app.drop(join(profileDir, 'people.csv'));
  await expect(page.getByRole('group', { name: 'Question' })).toContainText('03/04/2026');
  await expect(app.button('Import')).toBeDisabled();
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Day first').click();
  await app.choose('Type of zip', /String/);
  await page.getByRole('radio', { name: 'Documents' }).click();
  await expect(page.getByRole('list', { name: 'First documents' })).toContainText(
    'zip: "10115", born: ISODate("2026-04-03',
  );
  await app.button('Import').click();
  await expect(outcome).toContainText('2 inserted, 1 rejected');
  await expect(page.getByRole('list', { name: 'Rejected' })).toContainText('Line 4');
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Done').click();
  await expect(app.summary).toContainText('3 documents');

  await app.paste('Filter', '{ _id: 3 }');
  await app.button('Export the results').click();
  await page.getByRole('radio', { name: 'CSV' }).click();
  expect(await seriousViolations(page)).toEqual([]);
  await app.answerFileDialogs(join(profileDir, 'out.csv'));
  await app.button('Export…').click();
  await expect(outcome).toContainText('1 exported');
  expect(readFileSync(join(profileDir, 'out.csv'), 'utf8')).toBe(
    "_id,zip,born,home.city\r\n3,80331,2026-02-01T00:00:00.000Z,'=1+1\r\n",
  );
  await app.button('Done').click();

  await app.command('Generate models');
  await expect(page.getByRole('region', { name: 'Model' })).toContainText('*time.Time');
  expect(await seriousViolations(page)).toEqual([]);
});

test('a database is dumped and restored, and a collection copied', async ({ openWith, profileDir, client }) => {
  const app = await openWith(['{ _id: 1 }', '{ _id: 2 }']);
  const finish = async (button, text) => {
    expect(await seriousViolations(app.page)).toEqual([]);
    await app.button(button).click();
    await expect(app.page.getByRole('status', { name: 'Outcome' })).toContainText(text);
    await app.button('Done').click();
  };
  await app.pick('Copy the collection to…', app.treeItem('cases'));
  await finish('Copy', '2 inserted');
  await expect(app.treeItem('cases_copy')).toBeVisible();
  await app.answerFileDialogs(join(profileDir, 'dump'));
  await app.pick('Dump the database…', app.treeItem('scratch'));
  await finish('Choose a folder…', '2 collections, 4 exported');
  await app.pick('Restore a dump…', app.treeItem('scratch'));
  await app.button('Choose a folder…').click();
  await expect(app.dialog('Restore a dump')).toContainText('A restore replaces no collection');
  await app.textbox('Into the database').fill('restored');
  await finish('Restore', '2 collections, 4 inserted');
  expect(await client.db('restored').collection('cases_copy').countDocuments()).toBe(2);
  await client.db('restored').dropDatabase();
});

test('files are uploaded to GridFS, previewed, renamed, downloaded and deleted; migrations are applied and rolled back', async ({
  openWith,
  profileDir,
  client,
}) => {
  const app = await openWith(['{ _id: 1 }']);
  const { page } = app;
  const [image, text, saved, dir] = ['dot.gif', 'notes.txt', 'saved.txt', 'migrations'].map((name) =>
    join(profileDir, name),
  );
  writeFileSync(image, PIXEL);
  writeFileSync(text, '<b>plain</b>');
  await app.pick('GridFS files', app.treeItem('scratch'));
  await expect(app.button('Upload')).toBeVisible();
  await app.drop(image, text);
  await app.dialog('Upload 2 files').getByRole('button', { name: 'Upload' }).click();
  await app.button('Done').click();
  await expect(app.treeItem('fs')).toBeVisible();
  await page.getByRole('option', { name: 'dot.gif' }).click();
  await expect(page.getByRole('img', { name: 'dot.gif' })).toHaveJSProperty('naturalWidth', 1);
  await page.getByRole('option', { name: 'notes.txt' }).click();
  await expect(page.getByRole('region', { name: 'Content' })).toHaveText('<b>plain</b>');
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Rename').click();
  await app.textbox('Name').fill('read me');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('option', { name: 'read me' })).toBeVisible();
  await app.answerFileDialogs(saved);
  await app.button('Download').click();
  await expect.poll(() => readdirSync(profileDir)).toContain('saved.txt');
  await app.button('Delete').click();
  await app.dialog('Delete read me?').getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByRole('option')).toHaveCount(1);

  mkdirSync(dir);
  writeFileSync(join(dir, '1_users.up.json'), '[{ "create": "users" }]');
  writeFileSync(join(dir, '1_users.down.json'), '[{ "drop": "users" }]');
  await app.answerFileDialogs(dir);
  await app.tab('Migrations').click();
  await app.button('Choose a folder…').click();
  await app.button('Apply 1 pending…').click();
  await expect(page.getByRole('region', { name: 'Commands', exact: true })).toContainText('{ create: "users" }');
  await app.button('Apply').click();
  await app.button('Done').click();
  await expect(page.getByRole('option', { name: 'users' })).toContainText('applied');
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Roll back…').click();
  await app.button('Roll back').click();
  await app.button('Done').click();
  expect(await client.db('scratch').listCollections({ name: 'users' }).toArray()).toEqual([]);

  await client.db('scratch').collection('schema_migrations').insertOne({ version: 1, dirty: false });
  await page.getByRole('button', { name: 'Refresh', exact: true }).last().click();
  await expect(page.getByText('golang-migrate has version 1 on record')).toBeVisible();
  await expect(page.getByRole('option', { name: 'users' })).toContainText('foreign');
  await app.button('Adopt…').click();
  await app.button('Adopt').click();
  await app.button('Done').click();
  await expect(page.getByRole('option', { name: 'users' })).toContainText('applied');
  expect(await client.db('scratch').listCollections({ name: 'users' }).toArray()).toEqual([]);
});

test('the command line imports, exports and migrates, and two runners apply each version once', async ({
  profileDir,
  client,
}) => {
  const at = (name) => join(profileDir, name);
  const uri = shopUri();
  expect(await sextant('export', uri, 'shop.bsonTypes', at('types.json'))).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\d+ exported/),
  });
  expect((await sextant('import', uri, 'scratch.types', at('types.json'))).code).toBe(0);
  const bytes = async (database, name) =>
    Buffer.concat(
      await client
        .db(database)
        .collection(name)
        .find({}, { raw: true, sort: { _id: 1 }, enableUtf8Validation: false })
        .toArray(),
    );
  expect((await bytes('scratch', 'types')).equals(await bytes('shop', 'bsonTypes'))).toBe(true);
  expect(await sextant('import', uri, 'scratch.types', at('types.json'))).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('0 inserted'),
    stderr: expect.stringContaining('types.rejects.jsonl'),
  });
  expect(await sextant('import', uri, 'scratch.types', at('none.csv'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('none.csv does not exist'),
  });

  mkdirSync(at('m'));
  for (const n of [1, 2, 3])
    writeFileSync(at(`m/${n}_add.up.json`), `[{ "insert": "log", "documents": [{ "n": ${n} }] }]`);
  const migrate = (action) => sextant('migrate', action, uri, at('m'), '--db', 'scratch');
  expect((await Promise.all([migrate('up'), migrate('up')])).map(({ code }) => code)).toEqual([0, 0]);
  expect(await client.db('scratch').collection('log').countDocuments()).toBe(3);
  expect((await migrate('status')).stdout).toMatch(/^1_add {2}applied {2}batch 1/);
});
