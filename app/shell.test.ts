// These tests cover the decisions of the Electron shell that differ between systems and between versions of Electron.
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../main/testing/server';
import { systemKeychain } from './keychain';
import { LastFolder } from './last-folder';
import { menuTemplate } from './menu-template';
import { pageFile } from './page-files';

describe.each([
  ['33', (encrypt, decrypt) => ({ isEncryptionAvailable: () => true, encryptString: encrypt, decryptString: decrypt })],
  [
    '45',
    (encrypt, decrypt) => ({
      isAsyncEncryptionAvailable: async () => true,
      encryptStringAsync: async (text) => encrypt(text),
      decryptStringAsync: async (bytes) => ({ result: decrypt(bytes), shouldReEncrypt: false }),
    }),
  ],
])('with an imitation of the safeStorage of Electron %s', (_, imitate) => {
  const storageWith = (prefix) =>
    imitate(
      (text) => Buffer.from(prefix + text),
      (bytes) => bytes.toString().slice(prefix.length),
    );

  test.each([
    ['linux', 'v11'],
    ['darwin', 'v10'],
    ['win32', 'v10'],
  ])('%s keeps a password, unless the basic store is asked for', async (platform, prefix) => {
    const keychain = systemKeychain(storageWith(prefix), platform, '');
    expect(await keychain.available()).toBe(true);
    expect(await keychain.unseal(await keychain.seal('pässword'))).toBe('pässword');
    expect(await systemKeychain(storageWith(prefix), platform, 'basic').available()).toBe(false);
  });

  test('Linux never stores one under the key that everyone has', async () => {
    const keychain = systemKeychain(storageWith('v10'), 'linux', '');
    expect(await keychain.available()).toBe(false);
    await expect(keychain.seal('password')).rejects.toThrow('not saved');
  });
});

test.each([
  ['linux', 'Control+W', true],
  ['win32', 'Control+W', true],
  ['darwin', 'Command+W', false],
])(
  'the menu on %s has its modifier, leaves the keys to the page, and offers diagnostics',
  (platform, closeKeys, ownQuit) => {
    const file = [[{ id: 'workbench.closeTab', label: 'Close the tab', binding: '$mod+W' }]];
    const items = menuTemplate(platform, {}, { file, view: [] }).flatMap(({ submenu }) => submenu ?? []);
    expect(items.find(({ label }) => label === 'Close the tab').accelerator).toBe(closeKeys);
    expect(
      items.filter(
        ({ role, accelerator, registerAccelerator }) => !role && accelerator && registerAccelerator !== false,
      ),
    ).toEqual([]);
    expect(items.some(({ role }) => role === 'quit')).toBe(ownQuit);
    expect(items.map(({ label }) => label)).toContain('Copy diagnostics');
  },
);

test('the last folder outlasts a restart, but not the folder', async () => {
  const profile = scratchDir();
  const folder = scratchDir();
  onTestFinished(() => removeDir(profile));
  const restarted = () => new LastFolder(join(profile, 'dialogs.json'));
  expect(await restarted().recall()).toBeUndefined();
  await restarted().remember(folder);
  expect(await restarted().recall()).toBe(folder);
  removeDir(folder);
  expect(await restarted().recall()).toBeUndefined();
});

test('the page is served only what lies in its folder', () => {
  expect(pageFile('root', 'sextant://app/assets/_a-B.1.js?v=1').path).toBe(join('root', 'assets', '_a-B.1.js'));
  expect(pageFile('root', 'sextant://app/../../index.html').path).toBe(join('root', 'index.html'));
  for (const path of [
    '..%2Fmain/index.js',
    '..\\main\\index.js',
    'C:/a.js',
    'index.html:a.js',
    '/host/a.js',
    'a.json',
    '',
  ])
    expect(pageFile('root', `sextant://app/${path}`), path).toBeUndefined();
});
