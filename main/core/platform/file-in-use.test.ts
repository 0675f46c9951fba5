import { expect, test } from 'vitest';
import { retryWhileInUse } from './file-in-use';

/** Returns a step that is refused so many times, as while a scanner holds the file. */
function refused(code, times) {
  const step = async () => {
    step.calls += 1;
    if (step.calls <= times) throw Object.assign(new Error(code), { code });
    return 'done';
  };
  step.calls = 0;
  return step;
}

test.each(['EPERM', 'EACCES', 'EBUSY'])('waits out %s on Windows', async (code) => {
  expect(await retryWhileInUse(refused(code, 2), { platform: 'win32' })).toBe('done');
});

test.each([
  ['win32', 'ENOENT'],
  ['win32', 'ENOSPC'],
  ['linux', 'EPERM'],
  ['darwin', 'EACCES'],
])('on %s, %s is final', async (platform, code) => {
  const step = refused(code, 1);
  await expect(retryWhileInUse(step, { platform })).rejects.toMatchObject({ code });
  expect(step.calls).toBe(1);
});

test('gives up on a file that stays in use', async () => {
  const held = retryWhileInUse(refused('EBUSY', Infinity), { platform: 'win32', patienceMs: 25 });
  await expect(held).rejects.toMatchObject({ code: 'EBUSY' });
});
