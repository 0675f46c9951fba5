import { parseValue } from '../shared/syntax/parse';
import { printValue } from '../shared/syntax/print';
import { expect, test } from './support/test';

const long = (id: number) => `${'word '.repeat(80)}end ${id}`;
const texts = Array.from({ length: 30 }, (_, id) => `{ _id: ${id}, n: ${id % 3}, text: "${long(id)}" }`);

test('menus act on what is pointed at, copies are whole, a press alone does nothing, and keys follow the system', async ({
  openWith,
}) => {
  const sextant = await openWith(texts);
  const { page } = sextant;
  const { keyboard, mouse } = page;
  const items = page.getByRole('menuitem');
  const header = (name: string) => page.getByRole('columnheader', { name, exact: true });
  const copied = async (...keys: string[]) => {
    await sextant.app.evaluate(({ clipboard }) => clipboard.writeText(''));
    for (const key of [...keys, 'ControlOrMeta+C']) await keyboard.press(key);
    await expect.poll(() => sextant.clipboard()).not.toBe('');
    return sextant.clipboard();
  };
  const documentsOf = (text: string) => parseValue(text).items.map((item) => printValue(item));
  const rightClickBelow = async (list) => {
    const { x, y, height } = await list.boundingBox();
    await mouse.click(x + 80, y + height - 30, { button: 'right' });
  };

  await test.step('the table’s menus', async () => {
    await sextant.column(3).nth(1).click();
    await header('n').click({ button: 'right' });
    await expect(items).toHaveText([
      'Sort ascending',
      'Sort descending',
      'Add to the sort',
      'Copy column',
      'Copy field path',
    ]);
    await sextant.pick('Copy column');
    await expect.poll(() => sextant.clipboard()).toBe(['n', ...texts.map((_, id) => id % 3)].join('\n'));
    await sextant.pick('Copy document', sextant.grid.getByRole('rowheader').nth(4));
    await expect.poll(() => sextant.clipboard()).toContain('_id: 4,');
    await expect(page.getByRole('complementary', { name: 'Selected document' })).toContainText('Document 5');
    await sextant.grid.focus();
    for (const key of ['ArrowDown', 'ArrowRight', 'ContextMenu']) await keyboard.press(key);
    await sextant.pick('Copy field path');
    await expect.poll(() => sextant.clipboard()).toBe('n');
  });

  await test.step('Select All and Copy', async () => {
    await sextant.grid.focus();
    expect(await copied('ControlOrMeta+A')).toBe(texts.map((_, id) => [id, id % 3, long(id)].join('\t')).join('\n'));
    await expect(page.getByText('Copied 30 documents as 90 cells', { exact: true })).toBeVisible();
    for (const view of ['Tree', 'JSON']) {
      await page.getByRole('radio', { name: view, exact: true }).click();
      await expect(page.getByRole('tree', { name: /^Documents as/ })).toBeVisible();
      expect(documentsOf(await copied('ControlOrMeta+A'))).toEqual(texts);
      await expect(page.getByText('Copied 30 documents', { exact: true })).toBeVisible();
    }
  });

  await test.step('a selection made with the mouse', async () => {
    const rows = page.locator('.outline-row');
    const drag = async (from: number, to: number) => {
      const start = await rows.nth(from).boundingBox();
      const end = await rows.nth(to).boundingBox();
      await mouse.move(start.x + 150, start.y + 10);
      await mouse.down();
      await mouse.move(end.x + 200, end.y + 10, { steps: 3 });
      await mouse.up();
    };
    await drag(3, 12);
    expect(documentsOf(await copied())).toEqual(texts.slice(0, 3));
    await drag(2, 3);
    expect(printValue(parseValue(await copied()))).toBe(`{ n: 0, text: "${long(0)}" }`);
    await drag(8, 8);
    const part = await copied();
    expect(long(1)).toContain(part);
    expect(part.length).toBeLessThan(12);

    // The end of a cut string stands for all of it.
    const cut = rows.nth(13).locator('.value');
    await cut.evaluate((value) => value.scrollIntoView({ inline: 'end', block: 'nearest' }));
    const { x, y, width } = await cut.boundingBox();
    await mouse.move(x + width - 100, y + 8);
    await mouse.down();
    await mouse.move(x + width - 1, y + 8, { steps: 3 });
    await mouse.up();
    expect(await copied()).toBe(`"${long(2)}"`);
  });

  await test.step('empty space has no menu', async () => {
    await sextant.filter('{ _id: 7 }');
    await expect(sextant.summary).toContainText('1 document');
    for (const view of ['JSON', 'Tree', 'Table']) {
      await page.getByRole('radio', { name: view, exact: true }).click();
      await page.locator('.outline-row, .table-cell').first().click();
      await rightClickBelow(page.locator('.results .scroller').first());
      await expect(items).toHaveCount(0);
    }
    await rightClickBelow(page.getByRole('tree', { name: 'Connections' }));
    await expect(items).toHaveCount(0);
  });

  await test.step('pressing and dragging away', async () => {
    await sextant.paste('Filter', '{ _id: 8 }');
    for (const place of [sextant.button('Run'), sextant.treeItem('Cluster').first(), sextant.tab('Schema')]) {
      await place.hover();
      await mouse.down();
      await mouse.move(600, 500);
      await mouse.up();
    }
    await expect(sextant.tab('Documents')).toHaveAttribute('aria-selected', 'true');
    await expect(sextant.column(1)).toHaveText('7');
    await sextant.button('Run').click();
    await expect(sextant.column(1)).toHaveText('8');
  });

  await test.step('a list’s rows', async () => {
    await sextant.pick('Collections and sizes', sextant.treeItem('scratch'));
    const list = page.getByRole('listbox', { name: 'Collections' });
    const row = list.getByRole('option');
    await row.hover();
    await mouse.down();
    await mouse.move(600, 500);
    await mouse.up();
    await expect(row).toHaveAttribute('aria-selected', 'false');
    await row.click({ button: 'right' });
    await expect(items.last()).toHaveText('Drop…');
    await keyboard.press('Escape');
    await expect(row).toHaveAttribute('aria-selected', 'true');
    await rightClickBelow(list);
    await expect(items).toHaveCount(0);
    await keyboard.press('ControlOrMeta+W');
  });

  await test.step('a Russian layout, and macOS', async () => {
    const session = await page.context().newCDPSession(page);
    const palette = page.getByRole('combobox', { name: 'Command palette' });
    const command = process.platform === 'darwin' ? 4 : 2;
    await session.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', key: 'л', code: 'KeyK', modifiers: command });
    await expect(palette).toBeVisible();

    await page.addInitScript(() => Object.defineProperty(navigator, 'userAgent', { value: 'Chrome (Macintosh)' }));
    await page.reload();
    await sextant.tab('cases').click();
    await expect(sextant.button('Commands (⌘K)')).toBeVisible();
    await sextant.editor('Filter').locator('.monaco-editor').click();
    for (const letter of 'ekbnt') await keyboard.press(`Control+${letter}`);
    await expect(page.getByRole('dialog')).toHaveCount(0);
    await expect(sextant.tab('cases')).toHaveCount(1);
    await keyboard.press('Meta+k');
    await expect(palette).toBeVisible();
  });
});
