import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../testing/server';
import { openCore } from './core';
import { LoadedPage, perPage } from './ipc/page';

test('quitting runs the clean-up of every feature, even when one fails', async () => {
  const profileDir = scratchDir();
  onTestFinished(() => removeDir(profileDir));
  const { core, close } = await openCore({ profileDir });
  const cleaned = [];
  core.beforeQuit(() => {
    throw new Error('The first clean-up failed.');
  });
  core.beforeQuit(async () => cleaned.push('second'));
  await expect(close()).rejects.toThrow('The first clean-up failed.');
  expect(cleaned).toEqual(['second']);
});

test('each page has a value of its own, which is closed with that page alone', () => {
  const valueOf = perPage(
    () => ({ open: true }),
    (value) => (value.open = false),
  );
  const first = new LoadedPage();
  const second = new LoadedPage();
  const values = { first: valueOf(first), second: valueOf(second) };
  expect(valueOf(first)).toBe(values.first);
  first.closed.emit();
  expect(values).toEqual({ first: { open: false }, second: { open: true } });
});
