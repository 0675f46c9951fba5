// These tests watch what the page asks of the main process.
import { holdCommands } from '../main/testing/server';
import { watchRequests } from './support/page-requests';
import { expect, test } from './support/test';

const methodsOf = (requests) => requests.flatMap(({ method }) => method ?? []);

/** Playwright keeps a page visible even when its window is hidden, so the page is told as Chromium would tell it. */
function setVisibility({ page }, state: 'hidden' | 'visible') {
  return page.evaluate((value) => {
    Object.defineProperty(document, 'visibilityState', { value, configurable: true });
    Object.defineProperty(document, 'hidden', { value: value === 'hidden', configurable: true });
    document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
  }, state);
}

test('the inspector rests while the window is hidden, and catches up when it is shown', async ({ orders }) => {
  const { clock } = orders.page;
  await clock.install();
  const sent = await watchRequests(orders);
  const polls = ['cluster.overview', 'cluster.topology', 'cluster.setStatus'];
  const seen = new Set();
  const seenSoFar = async () => {
    for (const method of methodsOf(await sent())) seen.add(method);
    return [...seen];
  };
  const sentInNextMinute = async () => {
    await clock.fastForward(60_000);
    return methodsOf(await sent());
  };
  await orders.button('Cluster').click();
  await expect(orders.page.getByRole('cell', { name: 'PRIMARY', exact: true })).toBeVisible();
  await sent();
  await expect.poll(seenSoFar).toEqual(expect.arrayContaining(polls));

  await setVisibility(orders, 'hidden');
  // An overview that was on its way may still lead to one request for a view.
  await expect.poll(sentInNextMinute).toEqual([]);
  for (let minute = 0; minute < 5; minute++) expect(await sentInNextMinute()).toEqual([]);

  // No timer can fire now, so only being shown can make the page ask.
  await clock.pauseAt((await orders.page.evaluate(() => Date.now())) + 60_000);
  seen.clear();
  await setVisibility(orders, 'visible');
  await expect.poll(seenSoFar).toEqual(expect.arrayContaining(polls));
  await clock.resume();
});

test('a view reads with no network, and not again when the network or the window comes back', async ({ orders }) => {
  const announce = (name: string) => orders.page.evaluate((type) => window.dispatchEvent(new Event(type)), name);
  await announce('offline');
  await orders.tab('Schema').click();
  await expect(orders.page.getByRole('status', { name: 'Sample' })).toHaveText('A sample of 1,000 documents');

  const sent = await watchRequests(orders);
  await announce('online');
  await setVisibility(orders, 'hidden');
  await setVisibility(orders, 'visible');
  expect(methodsOf(await sent())).toEqual([]);
});

test('leaving a view ends its read on the server', async ({ orders, client }) => {
  await expect(orders.summary).toContainText('estimated');
  const sent = await watchRequests(orders);
  const release = await holdCommands(client, ['aggregate']);
  const heldReads = async () => {
    const match = { appName: 'Sextant', 'command.aggregate': 'orders' };
    const operations = client.db('admin').aggregate([{ $currentOp: { allUsers: true } }, { $match: match }]);
    return (await operations.toArray()).length;
  };
  try {
    await orders.tab('Schema').click();
    await expect.poll(heldReads).toBe(1);
    await orders.tab('Documents').click();
    await expect.poll(heldReads).toBe(0);
    expect(methodsOf(await sent()).filter((method) => method === 'schema.sample')).toHaveLength(1);
  } finally {
    await release();
  }
});

test('a keystroke sends its own tab and nothing else of the workspace', async ({ orders }) => {
  await orders.paste('Filter', '{ inTheOtherTab: 1 }');
  await orders.page.keyboard.press('ControlOrMeta+T');
  await orders.clearEditor('Filter');
  const sent = await watchRequests(orders);
  await orders.page.keyboard.type('x');
  await expect(orders.editor('Filter')).toContainText('x');
  const saves = (await sent()).filter(({ method }) => method?.startsWith('workspace.'));
  expect(saves).toMatchObject([{ method: 'workspace.saveTab', input: { draft: { filter: 'x' } } }]);
  expect(JSON.stringify(saves)).not.toContain('inTheOtherTab');
});

test('the schema says when a write has outdated its sample, and samples again only when asked', async ({
  openWith,
}) => {
  const sextant = await openWith(['{ _id: 1, name: "Ada" }']);
  const outdated = sextant.page.getByRole('note').filter({ hasText: 'since this sample was taken' });
  const fields = sextant.page.getByRole('listbox', { name: 'Fields' });
  await sextant.retype(sextant.column(2), 'Grace');
  await sextant.saveChanges();
  await sextant.tab('Schema').click();
  await expect(fields.getByTitle(/Grace/)).toBeVisible();
  await expect(outdated).toBeHidden();

  await sextant.button('Undo').click();
  await expect(outdated).toBeVisible();
  await expect(fields.getByTitle(/Grace/)).toBeVisible();
  await sextant.button('Sample again').click();
  await expect(fields.getByTitle(/Ada/)).toBeVisible();
  await expect(outdated).toBeHidden();
});
