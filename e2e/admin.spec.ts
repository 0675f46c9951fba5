import { MongoClient } from 'mongodb';
import { directTo, formatUri, parseUri } from '../shared/connections/uri';
import { seriousViolations } from './support/axe';
import { expect, shopUri, storedText, test } from './support/test';

test('a collection is created, renamed with its tab, and dropped once its name is typed', async ({
  openWith,
  client,
}) => {
  const app = await openWith(['{ _id: 1 }']);
  const { page } = app;
  await app.pick('Collections and sizes', app.treeItem('scratch'));
  await expect(page.getByRole('option', { name: 'cases' })).toContainText('14 B');
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('New collection').click();
  await app.textbox('Name').fill('log');
  await page.getByRole('radio', { name: 'Capped' }).click();
  await app.button('Create').click();
  await expect(page.getByRole('dialog')).toContainText('needs a size');
  expect(await seriousViolations(page)).toEqual([]);
  await app.textbox('Size in bytes').fill('100000');
  await app.button('Create').click();

  // The database's page has a Changes tab too, until the new collection's has opened.
  await expect(app.tab('Documents')).toBeVisible();
  await app.tab('Changes').click();
  await page.getByRole('radio', { name: 'Tail' }).click();
  await app.button('Follow').click();
  await client.db('scratch').collection('log').insertOne({ said: 'hello' });
  await expect(page.getByRole('option')).toContainText('hello');

  await app.pick('Rename…', app.treeItem('log'));
  await app.textbox('Name').fill('journal');
  await app.button('Rename').click();
  await expect(app.tab('journal')).toBeVisible();
  await expect(page.getByText('scratch.log was renamed to scratch.journal, which ended this feed')).toBeVisible();
  await expect(page.getByRole('option')).toContainText('hello');
  await app.pick('Drop…', app.treeItem('journal'));
  await expect(page.getByRole('dialog')).toContainText('1 document');
  await expect(app.button('Drop')).toBeDisabled();
  await app.textbox('Type journal to confirm').fill('journal');
  await app.button('Drop').click();
  await expect(app.treeItem('journal')).toBeHidden();
});

test('the schema leads to a filter, an index is built and hidden, and a validator is checked before it is saved', async ({
  openWith,
  client,
}) => {
  const app = await openWith([
    '{ _id: 1, zip: "10115", name: "a" }',
    '{ _id: 2, zip: "10115", name: "b" }',
    '{ _id: 3, zip: 20095 }',
  ]);
  const { page } = app;
  const cases = client.db('scratch').collection('cases');
  await app.tab('Indexes').click();
  await app.button('New index').click();
  await app.choose('Key 1', 'zip');
  await app.textbox('Delete documents after (seconds)').fill('60');
  await expect(app.button('Create index')).toBeDisabled();
  expect(await seriousViolations(page)).toEqual([]);
  await app.textbox('Delete documents after (seconds)').fill('');
  await app.button('Create index').click();
  await app.button('Done').click();
  await page.getByRole('option', { name: /zip_1.*unused/ }).click();
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Hide').click();
  await app.dialog('Hide zip_1?').getByRole('button', { name: 'Hide' }).click();
  await expect(page.getByRole('option', { name: 'zip_1' })).toContainText('hidden');

  await app.tab('Validation').click();
  await app.button('Derive').click();
  await expect(app.editor('Validator')).toContainText('required');
  await app.paste('Validator', '{ $jsonSchema: { required: ["name"] } }');
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Review and save').click();
  await expect(page.getByRole('dialog')).toContainText(/1 existing document would fail.*name is missing/);
  expect(await cases.options()).toEqual({});
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Save').click();
  await expect(app.button('Review and save')).toBeDisabled();
  await expect.poll(() => cases.options()).toMatchObject({ validator: { $jsonSchema: { required: ['name'] } } });

  await app.tab('Schema').click();
  await page.getByRole('option', { name: /zip.*mixed/ }).click({ position: { x: 20, y: 10 } });
  expect(await seriousViolations(page)).toEqual([]);
  await page.getByRole('button', { name: /^Int32/ }).click();
  await expect(app.column(1)).toHaveText(['3']);
});

test('the profiler finds a query by its comment, explains it, and offers to restore the level; an operation is killed', async ({
  openWith,
  client,
}) => {
  const app = await openWith(['{ _id: 1, n: 1 }']);
  const { page } = app;
  const db = client.db('scratch');
  await app.pick('Profiler', app.treeItem('scratch'));
  await expect(page.getByRole('status', { name: 'Levels' })).toContainText(/off.*off.*off/);
  await app.button('Set level…').click();
  await page.getByRole('radio', { name: 'Every operation' }).click();
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Apply').click();
  await expect(page.getByRole('status', { name: 'Levels' })).toContainText(/everything.*everything.*everything/);
  await db.collection('cases').findOne({ n: 1 }, { comment: 'checkout' });
  await page.getByRole('searchbox', { name: 'Search the profile' }).fill('checkout');
  await expect(page.getByRole('option')).toHaveCount(1);
  await page.getByRole('option', { name: /scan.*checkout/ }).click();
  await expect(page.getByRole('region', { name: 'Command' })).toContainText('db.cases.find({ n: 1 })');
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Explain').click();
  await expect(page.getByRole('dialog')).toContainText('COLLSCAN');
  await page.keyboard.press('Escape');
  await app.button('Open in the builder').click();
  await expect(app.editor('Filter')).toContainText('{ n: 1 }');
  await app.button('Profiling').click();
  await page.getByRole('menuitem', { name: 'Show the profiler of scratch' }).click();
  await app.tab('Collections').click();
  await app.button('Restore').click();
  await expect(app.button('Profiling')).toBeHidden();
  expect((await db.command({ profile: -1 })).was).toBe(0);

  const running = db
    .collection('cases')
    .findOne({ $where: 'sleep(100000)' })
    .catch(({ codeName }) => codeName);
  await app.treeItem('Operations').click();
  await expect(page.getByRole('figure', { name: 'Memory' })).toContainText(/resident \d/);
  await page.getByRole('searchbox', { name: 'Search operations' }).fill('sleep');
  await page.getByRole('option', { name: 'sleep' }).click();
  expect(await seriousViolations(page)).toEqual([]);
  await app.button('Kill').click();
  await app.dialog('Kill this find?').getByRole('button', { name: 'Kill' }).click();
  expect(await running).toBe('Interrupted');
});

test('after a crash a change stream resumes from its token, and the profiler is restored on every member', async ({
  openWith,
  launch,
  client,
  profileDir,
}) => {
  const first = await openWith(['{ _id: 1, n: 0 }']);
  const set = (n) => client.db('scratch').collection('cases').updateOne({ _id: 1 }, { $set: { n } });
  await first.pick('Profiler', first.treeItem('scratch'));
  await expect(first.page.getByRole('status', { name: 'Levels' })).toContainText(/off.*off.*off/);
  await first.button('Set level…').click();
  await first.textbox('Slow means over (ms)').fill('20');
  await first.button('Apply').click();
  await expect(first.page.getByRole('status', { name: 'Levels' })).toContainText(/(over 20 ms.*){3}/);

  await first.tab('cases').click();
  await first.tab('Changes').click();
  await first.paste('Stream filter', '{ operationType: "update" }');
  await first.button('Watch').click();
  await expect(first.page.getByRole('status', { name: 'Feed' })).toContainText('Watching');
  await set(1);
  await first.page.getByRole('option', { name: 'n = 1' }).click();
  await expect(first.page.getByRole('region', { name: 'Change' }).getByRole('row').last()).toHaveText('n1');
  expect(await seriousViolations(first.page)).toEqual([]);
  await first.button('Pause').click();
  await set(2);
  // Changes to the workspace are stored in order, so the token is on disk once this one is.
  await first.page.getByRole('checkbox', { name: 'Look up the document' }).click();
  await expect.poll(() => storedText(profileDir, 'workspace.json')).toContain('"lookUp": true');
  await first.kill();

  const second = await launch(shopUri());
  await second.button('Resume').click();
  await expect(second.page.getByRole('option')).toHaveText([/n = 2/]);
  await expect(second.page.getByText(/changed the profiler of scratch .* did not put it back/)).toBeVisible();
  await second.button('Restore').click();
  await expect(second.page.getByText('The profiler of scratch is as it was')).toBeVisible();
  const { hosts } = await client.db('admin').command({ hello: 1 });
  for (const host of hosts) {
    const member = new MongoClient(formatUri(directTo(parseUri(shopUri()), host)));
    const settings = await member
      .db('scratch')
      .command({ profile: -1 })
      .finally(() => member.close());
    expect(settings).toMatchObject({ was: 0, slowms: 100 });
  }
});
