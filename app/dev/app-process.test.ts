import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { removeDir, scratchDir } from '../../main/testing/server';
import { AppProcess } from './app-process';

/** Runs a program that notes its start and each message, and exits with `codeOnReload` if one is given. */
function program(codeOnReload?: number) {
  const dir = scratchDir();
  const log = join(dir, 'log');
  const script = `
    const note = (word) => require('node:fs').appendFileSync(${JSON.stringify(log)}, word + ' ');
    note('start');
    process.on('message', (message) => {
      note(message);
      const code = message === 'quit' ? 0 : ${codeOnReload};
      if (code !== undefined) process.exit(code);
    });`;
  const onQuit = vi.fn();
  const app = new AppProcess(process.execPath, ['-e', script], onQuit);
  onTestFinished(async () => {
    await app.stop();
    removeDir(dir);
  });
  return { app, onQuit, notes: () => readFileSync(log, 'utf8').trim() };
}

test('a restart lets the old app quit before the new one starts, and does not end the watching', async () => {
  const { app, onQuit, notes } = program();
  await Promise.all([app.restart(), app.restart()]);
  app.reloadPage();
  await expect.poll(notes).toBe('start quit start reload');
  expect(onQuit).not.toHaveBeenCalled();
});

test.each([
  [0, 1],
  [1, 0],
])('an app that exits by itself with code %i ends the watching %i times', async (code, times) => {
  const { app, onQuit } = program(code);
  await app.restart();
  app.reloadPage();
  await expect.poll(() => app.running).toBe(false);
  expect(onQuit).toHaveBeenCalledTimes(times);
});
