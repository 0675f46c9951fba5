import { expect, test } from './support/test';

test('values show exactly, and a copied one finds its document', async ({ openWith }) => {
  const values = {
    'Long("9007199254740993")': '9007199254740993',
    '0.30000000000000004': '0.30000000000000004',
    '0.3': '0.3',
    '1.0': '1.0',
    '-0.0': '-0.0',
    'Decimal128("19.900")': '19.900',
    '{ z: 1, "20": 2, "3": 3 }': '{ z: 1, "20": 2, "3": 3 }',
    '{ $sum: [1, 2] }': '{ $sum: [1, 2] }',
    'BinData(4, "AQID")': 'BinData(4, "AQID")',
    'ISODate("0042-01-01")': '0042-01-01T00:00:00.000Z',
    'ISODate("0001-01-01")': '0001-01-01T00:00:00.000Z',
    'ISODate("9999-12-31T23:59:59.999Z")': '9999-12-31T23:59:59.999Z',
    'ISODate("2400-01-01")': '2400-01-01T00:00:00.000Z',
    'new Date(9000000000000000)': '9000000000000000 ms',
    '"a\\udcc3("': '"a\\udcc3("',
  };
  const sextant = await openWith(Object.keys(values).map((value, id) => `{ _id: ${id}, v: ${value} }`));
  await expect(sextant.column(2)).toHaveText(Object.values(values));
  await expect(sextant.grid.getByRole('img', { name: 'Not valid UTF-8' })).toHaveCount(1);

  await sextant.column(2).nth(1).click();
  await sextant.page.keyboard.press('ControlOrMeta+C');
  await expect.poll(() => sextant.clipboard()).toBe('0.30000000000000004');
  await sextant.filter(`{ v: ${await sextant.clipboard()} }`);
  await expect(sextant.column(1)).toHaveText(['1']);
});

test('dates follow the time zone, and legacy UUIDs the byte order', async ({ openWith }) => {
  const values = [
    'ISODate("2026-01-15T12:00:00Z")',
    'ISODate("2026-07-15T12:00:00Z")',
    'HexData(3, "7766554433221100ffeeddccbbaa9988")',
  ];
  const sextant = await openWith(values.map((value) => `{ v: ${value} }`));
  await sextant.command('Settings');
  await sextant.choose('Time zone', 'Europe/Berlin');
  await sextant.choose('Legacy UUIDs', /Java/);
  await sextant.button('Close').click();
  await expect(sextant.column(2)).toHaveText([
    '2026-01-15T13:00:00.000+01:00',
    '2026-07-15T14:00:00.000+02:00',
    '00112233-4455-6677-8899-aabbccddeeff',
  ]);
});

test('markup in a value, a field name or a collection name stays text everywhere', async ({ openWith }) => {
  const markup = '<img src=x onerror=alert(1)>';
  const sextant = await openWith([`{ _id: 1, "${markup}": "${markup}" }`], markup);
  const { page } = sextant;
  const showsAsText = async (locator) => {
    await expect(locator).toContainText(markup);
    await expect(page.locator('img')).toHaveCount(0);
  };
  for (const place of [
    sextant.treeItem(markup),
    sextant.tab(markup),
    page.getByRole('columnheader').last(),
    sextant.column(2),
  ])
    await showsAsText(place);
  for (const view of ['Tree', 'JSON']) {
    await page.getByRole('radio', { name: view, exact: true }).click();
    await showsAsText(page.locator('.outline'));
  }
  await sextant.clearEditor('Filter');
  await page.keyboard.press('Control+Space');
  await showsAsText(page.locator('.suggest-widget.visible'));
  await page.keyboard.press('Escape');

  await sextant.paste('Filter', `{ "${markup}": 1, "${markup}": 2 }`);
  await showsAsText(page.locator('.query-bar').getByRole('alert'));
  await sextant
    .editor('Filter')
    .locator('.view-line')
    .hover({ position: { x: 350, y: 9 } });
  await showsAsText(page.locator('.monaco-hover:visible'));
  await page.keyboard.press('ControlOrMeta+K');
  await showsAsText(page.getByRole('dialog'));
});
