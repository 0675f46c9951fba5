import { expect, test } from '../support/test';
import { inspector } from './inspect';

test('the cluster inspector', async ({ launch }) => {
  const app = await launch('--playground');
  const { page } = app;
  const { screen, dialog } = inspector(app);
  const radio = (name: string) => page.getByRole('radio', { name, exact: true });
  await expect(app.grid).toBeVisible({ timeout: 90_000 });
  await app.button('Cluster').click();
  await screen('topology', page.getByRole('figure'));
  await radio('Try a read preference').click();
  await screen('selection', page.getByRole('figure'));
  await app.tab('Lab').click();
  await screen('lab', app.button('Pool exhaustion'));
  await app.button('Pool exhaustion').click();
  await expect(app.button('Stop the lab')).toBeVisible();
  await expect(app.button('Stop the lab')).toBeHidden({ timeout: 60_000 });
  await page
    .getByRole('button', { name: /^Show \d/ })
    .first()
    .click();
  await screen('pools', page.locator('canvas').first());
  await radio('Connections').click();
  await screen('lanes', app.tab('Pools'));
  await radio('Server and budget').click();
  await screen('budget', page.getByRole('group', { name: 'Server side' }));
  await app.tab('Commands').click();
  await page.getByRole('option').first().click();
  await screen('shapes', radio('Latest'));
  await radio('Latest').click();
  await page.getByRole('option').nth(3).click();
  await screen('commands', radio('Latest'));
  await app.tab('Events').click();
  await screen('events', page.getByRole('option').first());
  await app.tab('Lab').click();
  await app.textbox('Duration (s)').fill('1');
  await app.textbox('Concurrency').fill('8');
  await app.button('Sweep pool sizes').click();
  await expect(page.getByRole('status', { name: 'Recommendation' })).toBeVisible({ timeout: 60_000 });
  for (const run of [/^3\./, /^5\./]) await page.getByRole('checkbox', { name: run }).click();
  await screen('runs', app.tab('Lab'));
  await app.command('Open a driver log');
  await dialog('log');
});
