import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openPage } from '../testing/page';
import { scratchDir } from '../testing/server';

// The fixture has every kind of tab, and every field, that the first release could store.
const releasedText = readFileSync(join(import.meta.dirname, 'fixtures', 'every-tab-v1.json'), 'utf8');
const released = JSON.parse(releasedText).data;
const [collectionTab, ...otherTabs] = released.tabs;
const { activeId, panes } = released;

const textOf = (data) => JSON.stringify({ version: 1, data });
const historyTab = (id, more = {}) => ({ kind: 'history', id, connectionId: 'playground', ...more });

async function openWith(text) {
  const dir = scratchDir();
  writeFileSync(join(dir, 'workspace.json'), text);
  const page = await openPage({ dir });
  return { ...page, stored: () => JSON.parse(readFileSync(join(dir, 'workspace.json'), 'utf8')) };
}

test('a released workspace opens whole, and is written back as it was', async () => {
  const { call, stored } = await openWith(releasedText);
  const { workspace, notices } = await call('workspace.restore');
  expect({ workspace, notices }).toEqual({ workspace: released, notices: [] });
  for (const tab of workspace.tabs) await call('workspace.saveTab', tab);
  expect(stored()).toEqual({ version: 1, data: released });
});

test('saving one tab leaves the others as they are', async () => {
  const { call, stored } = await openWith(releasedText);
  const typedIn = { ...collectionTab, draft: { ...collectionTab.draft, filter: '{ typed: 1' } };
  await call('workspace.saveTab', typedIn);
  expect(stored().data).toEqual({ ...released, tabs: [typedIn, ...otherTabs] });
});

test('an arrangement adds, orders and drops tabs in one change', async () => {
  const { call, stored } = await openWith(textOf({ tabs: [historyTab('a'), historyTab('b')], panes: {} }));
  await call('workspace.saveTab', historyTab('c'));
  expect(stored().data.tabs).toEqual([historyTab('a'), historyTab('b')]);
  await call('workspace.arrange', { tabIds: ['c', 'a'], activeId: 'c', panes });
  expect(stored().data).toEqual({ tabs: [historyTab('c'), historyTab('a')], activeId: 'c', panes });
});

test('an invalid tab is refused by itself, and takes its place once it is valid', async () => {
  const { call, stored } = await openWith(textOf({ tabs: [historyTab('a')], panes }));
  await expect(call('workspace.saveTab', historyTab('b', { selectedId: 5 }))).rejects.toMatchObject({
    name: 'InvalidRequest',
    message: expect.stringContaining('selectedId'),
  });
  await call('workspace.arrange', { tabIds: ['b', 'a'], panes });
  await call('workspace.saveTab', historyTab('a', { selectedId: 'x' }));
  expect(stored().data.tabs).toEqual([historyTab('a', { selectedId: 'x' })]);
  await call('workspace.saveTab', historyTab('b'));
  expect(stored().data.tabs.map(({ id }) => id)).toEqual(['b', 'a']);
});

test.each([
  ['is of an unknown kind', { kind: 'shell', id: activeId, connectionId: 'playground', script: 'db.a.find()' }],
  ['has a field of the wrong type', { ...collectionTab, draft: 5 }],
  ['has an edit that is not base64', { ...collectionTab, edits: [{ base: '!', mine: '!' }] }],
  ['has a text whose document is cut short', { ...collectionTab, texts: [{ base: 'FwAAABBfaWQA', text: '' }] }],
  ['is no object', null],
])('a tab that %s costs no other tab, and the old file is kept', async (_, unusable) => {
  const text = textOf({ ...released, tabs: [unusable, ...otherTabs] });
  const { call, dir, stored } = await openWith(text);
  const { workspace, notices } = await call('workspace.restore');
  expect(workspace).toEqual({ tabs: otherTabs, activeId: otherTabs[0].id, panes });
  expect(stored().data).toEqual(workspace);

  const aside = readdirSync(dir).find((name) => name.startsWith('workspace.json.damaged-'));
  expect(notices).toEqual([
    expect.stringContaining(`so 1 tab of 6 could not be restored. The old file is at ${join(dir, aside)}.`),
  ]);
  expect(readFileSync(join(dir, aside), 'utf8')).toBe(text);
});

test('damaged pane sizes cost no tab', async () => {
  const { call } = await openWith(textOf({ ...released, panes: 'wide' }));
  const { workspace, notices } = await call('workspace.restore');
  expect(workspace).toEqual({ ...released, panes: {} });
  expect(notices).toEqual([expect.stringContaining('the layout of the window could not be restored')]);
});
