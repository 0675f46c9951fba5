import { expect, test } from './support/test';

test('rows built by pointing become the text, and match what the driver matches', async ({ orders, client }) => {
  const { page } = orders;
  await orders.button('Builder').click();
  await orders.choose('Field', 'status');
  await orders.button('Values in the sample').click();
  await page.getByRole('option', { name: '"paid"' }).click();

  await orders.button('Add group').click();
  await orders.choose('Field', 'placedAt');
  await orders.choose('Operator', /is less than/);
  await orders.textbox('Value').last().fill('2025-02-01');
  await orders.button('Add condition').last().click();
  await orders.choose('Field', 'items');
  await orders.choose('Operator', /has an element/);
  await orders.choose('Field', 'quantity');
  await orders.button('Not').last().click();
  await orders.choose('Operator', /is at most/);
  await orders.textbox('Value').last().fill('3');
  await page.keyboard.press('Enter');

  const filter = {
    status: 'paid',
    $or: [
      { placedAt: { $lt: new Date('2025-02-01') } },
      { items: { $elemMatch: { quantity: { $not: { $lte: 3 } } } } },
    ],
  };
  const count = await client.db('shop').collection('orders').countDocuments(filter);
  await expect(orders.summary).toContainText(`${count.toLocaleString('en-US')} documents (exact)`);
  expect((await orders.editorText('Filter')).replace(/\s/g, '')).toBe(
    '{status:"paid",$or:[{placedAt:{$lt:ISODate("2025-02-01")}},{items:{$elemMatch:{quantity:{$not:{$lte:3}}}}}]}',
  );
});

test('typed text becomes rows, and a row edit keeps comments, types and the clause that cannot be drawn', async ({
  orders,
}) => {
  await orders.button('Builder').click();
  await orders.paste('Filter', '{ number: Long(5), /* why */ $expr: { $gt: ["$total", 1.0] } }');
  await expect(orders.page.getByRole('combobox', { name: 'Type of value' })).toHaveText('Int64');
  await expect(orders.page.getByRole('group', { name: 'Code row' })).toContainText('$expr');
  await orders.textbox('Value').fill('7');
  expect(await orders.editorText('Filter')).toBe('/* why */\n{ number: Long("7"), $expr: { $gt: ["$total", 1.0] } }');
});

test('a cell filters by its value, excludes it, and lists distinct values of any type', async ({ openWith }) => {
  const sextant = await openWith(
    ['1', '1', '"1"', '{ x: 1 }', '/r/'].map((value, id) => `{ _id: ${id}, v: ${value} }`).concat('{ _id: 5 }'),
  );
  const { page } = sextant;
  const act = async (row, action) => {
    await sextant.column(2).nth(row).click({ button: 'right' });
    await page.getByRole('menuitem', { name: action }).click();
  };
  await act(4, 'Exclude this value');
  await expect(sextant.column(1)).toHaveText(['0', '1', '2', '3', '5']);
  await act(0, 'List distinct values');
  await expect(page.getByRole('option')).toHaveText([
    '1Int322',
    'missing, or an empty array1',
    '{ x: 1 }Object1',
    '"1"String1',
  ]);
  await page.keyboard.press('Escape');
  await act(3, 'Filter by this value');
  await expect(sextant.column(1)).toHaveText(['3']);
});
