import { join } from 'node:path';
import { HIDDEN_HOST, startSshServer } from '../main/testing/ssh';
import { seriousViolations } from './support/axe';
import { sextant } from './support/command';
import { expect, shopUri, storedText, test } from './support/test';

test('a replica set is reached through SSH from the form, once its host key is trusted and the checkup’s fix taken', async ({
  orders,
  profileDir,
}) => {
  const { page } = orders;
  const ssh = await startSshServer();
  try {
    await orders.button('New connection').click();
    await orders.tab('Tunnel').click();
    await page.getByRole('radio', { name: 'SSH' }).click();
    await orders.choose('SSH login', /Password/);
    for (const [name, text] of Object.entries({
      'SSH host': '127.0.0.1',
      'SSH port': String(ssh.port),
      'SSH user': 'ada',
      'SSH password': ssh.password,
    }))
      await orders.textbox(name).fill(text);
    await orders.textbox('Connection string').fill(shopUri().replace(/@127.0.0.1(:\d+).*/, `@${HIDDEN_HOST}$1/shop`));
    await orders.button('Test').click();
    await expect(page.getByRole('dialog').getByRole('alert')).toContainText(ssh.fingerprint);
    await orders.button('Trust this key').click();
    await expect(page.getByRole('table', { name: 'Steps of connecting' })).toContainText('is a user of admin');
    expect(await seriousViolations(page)).toEqual([]);
    await orders.button('Set authSource=admin').click();
    await expect(page.getByRole('dialog').getByRole('status')).toContainText('with 3 members');

    await orders.tab('Pool and timeouts').click();
    await orders.textbox('Smallest pool').fill('500');
    await expect(page.getByRole('dialog').getByRole('alert')).toContainText('cannot be more than maxPoolSize');
    await expect(orders.button('Save and connect')).toBeDisabled();
    await orders.textbox('Smallest pool').fill('');
    await orders.button('Save and connect').click();
    await expect(orders.treeItem('Cluster')).toHaveCount(2);
    await orders.answerFileDialogs(join(profileDir, 'exported.json'));
    await orders.command('Export connections');
    await expect(page.getByText('Exported 2 connections')).toBeVisible();
    for (const file of ['connections.json', 'exported.json'])
      expect(storedText(profileDir, file)).toMatch(/^(?![^]*sesame)[^]*sshHostKey=SHA256/);
  } finally {
    ssh.stop();
  }
});

test('AWS keys get as far as the server, whose community edition does not take them', async ({ profileDir }) => {
  const uri = shopUri().replace(/\/\/.*@([^/]+).*/, '//AKIDEXAMPLE:made-up@$1/?authMechanism=MONGODB-AWS');
  const { code, stderr } = await sextant('export', uri, 'shop.orders', join(profileDir, 'out.json'));
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: expect.stringContaining('does not offer this way of logging in'),
  });
});
