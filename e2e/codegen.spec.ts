import { execFileSync } from 'node:child_process';
import { ROOT } from './support/app';
import { expect, shopUri, test } from './support/test';

test('the program that is copied from the window runs, and prints the rows on show', async ({ orders }) => {
  const { page } = orders;
  await orders.filter('db.orders.find({ total: Decimal128("59.80") }, { number: 1 }).sort({ number: -1 }).limit(3)');
  await expect(orders.column(2)).toHaveCount(3);
  const shown = await orders.column(2).allTextContents();
  await orders.button('Code').click();
  await expect(page.getByRole('region', { name: 'Exported code' })).toContainText(
    'bson.D{{Key: "total", Value: decimal("59.80")}}',
  );
  for (const name of ['Node.js', 'Whole program']) await page.getByRole('radio', { name }).click();
  await orders.button('Copy').click();
  await expect.poll(() => orders.clipboard()).toContain('MongoClient');

  const input = await orders.clipboard();
  expect(input).not.toContain('127.0.0.1');
  const output = execFileSync('node', ['--input-type=module'], {
    input,
    cwd: ROOT,
    env: { ...process.env, MONGODB_URI: shopUri() },
  });
  expect(
    String(output)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).number.$numberInt),
  ).toEqual(shown);
});
