import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { freePorts } from '../main/core/child-processes/ports';
import { CLI, sextant, sextantWith } from './support/command';
import { expect, shopUri, storedText, test } from './support/test';

const windows = process.platform === 'win32';
const linux = process.platform === 'linux';

function processesOf(dir) {
  const listing = windows
    ? execFileSync('powershell', ['-NoProfile', '-Command', '(Get-CimInstance Win32_Process).CommandLine'])
    : execFileSync('ps', ['axww', '-o', 'args']);
  return String(listing)
    .split('\n')
    .filter((line) => line.includes(dir));
}

test('a first start opens on the playground, which dies with a killed app and keeps its data', async ({
  launch,
  profileDir,
}) => {
  const first = await launch();
  await expect(first.column(2).first()).toHaveText('100001', { timeout: 90_000 });
  await first.command('Playground: Copy connection string');
  await expect.poll(() => first.clipboard()).toContain('replicaSet=playground');
  const client = new MongoClient(await first.clipboard());
  await client.db('shop').collection('kept').insertOne({ _id: 'mine' });
  await client.close();
  await first.kill();
  await expect.poll(() => processesOf(profileDir)).toEqual([]);

  const second = await launch('--playground', '--open', 'shop.kept');
  await expect(second.column(1)).toHaveText(['mine'], { timeout: 60_000 });
  await second.command('Playground: Reset…');
  await second.button('Reset').click();
  await expect(second.page.getByText('shop has no collection named kept')).toBeVisible({ timeout: 90_000 });
  await second.close();
  await expect.poll(() => processesOf(profileDir)).toEqual([]);
});

test('sextant playground prints its URI, lends it to --screenshot, and stops on Ctrl-C', async ({ profileDir }) => {
  const playground = spawn('node', [CLI, 'playground', '--profile-dir', profileDir]);
  const exited = once(playground, 'exit');
  try {
    expect(String(await once(playground.stdout, 'data'))).toMatch(/^mongodb:\/\/playground:\w+@127\.0\.0\.1:\d+,.*\n$/);
    const file = join(profileDir, 'out.png');
    expect(
      await sextant('--playground', '--open', 'shop.orders', '--screenshot', file, '--profile-dir', profileDir),
    ).toMatchObject({ code: 0 });
    const png = readFileSync(file);
    expect(png.toString('latin1', 1, 4)).toBe('PNG');
    // Only Linux has the virtual display. A real one may be smaller, or have denser pixels.
    if (linux) expect(png.readUInt32BE(16)).toBe(1440);
    // An empty window compresses to a fraction of this.
    expect(png.length).toBeGreaterThan(100_000);
  } finally {
    playground.kill('SIGINT');
  }
  // A test cannot press Ctrl-C on Windows, where `kill` ends a process outright.
  expect(await exited).toEqual(windows ? [null, 'SIGINT'] : [0, null]);
  await expect.poll(() => processesOf(profileDir)).toEqual([]);
});

test('a failure is a non-zero exit with its cause', async ({ profileDir }) => {
  const file = join(profileDir, 'out.png');
  const shot = ['--screenshot', file, '--profile-dir', profileDir];
  const fails = async (args, code, cause) =>
    expect(await sextant(...args)).toMatchObject({ code, stderr: expect.stringMatching(cause) });
  if (linux) await fails(['--profile-dir', profileDir], 1, /no display[^]*--screenshot/);
  await fails(['--nonsense'], 2, /no option --nonsense/);
  await fails([`mongodb://127.0.0.1:${await freePorts([0])}/`, ...shot], 1, /Cannot reach[^]*Nothing listens/);
  await fails([shopUri(), '--open', 'shop.oders', ...shot], 1, /no collection shop.oders/);
  expect(existsSync(file)).toBe(false);
  expect(await sextant('--version')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
});

test('Ctrl-C makes the window quit in order', async ({ profileDir }) => {
  test.skip(windows, 'A test cannot press Ctrl-C on Windows.');
  const command = spawn('node', [CLI, shopUri(), '--open', 'shop.orders', '--profile-dir', profileDir]);
  const exited = once(command, 'exit');
  const log = () => storedText(profileDir, 'logs/sextant.log');
  try {
    await expect(() => expect(log()).toContain(' connected')).toPass({ timeout: 60_000 });
  } finally {
    command.kill('SIGINT');
  }
  expect(await exited).toEqual([0, null]);
  expect(log()).toMatch(/Quitting\n.* closed\n$/);
});

test('when Chromium cannot start its sandbox, the fix is printed and the sandbox stays on', async ({ profileDir }) => {
  test.skip(!linux, 'Only Linux has this sandbox.');
  // Root, who runs these tests on some machines, cannot meet the real abort.
  const abort =
    '[7:1221/1630:FATAL:setuid_sandbox_host.cc(163)] The SUID sandbox helper binary was found, but is not configured correctly.';
  const electron = join(profileDir, 'electron');
  writeFileSync(electron, `#!/bin/sh\necho start >> "$0.starts"\necho '${abort}' >&2\nexit 133\n`, { mode: 0o755 });
  const { code, stderr } = await sextantWith(
    { SEXTANT_ELECTRON: electron, DISPLAY: process.env.DISPLAY, WAYLAND_DISPLAY: process.env.WAYLAND_DISPLAY },
    [],
  );
  expect(code).toBe(1);
  expect(stderr).toContain(`sudo chmod 4755 '${profileDir}/chrome-sandbox'`);
  expect(storedText(profileDir, 'electron.starts')).toBe('start\n');
});
