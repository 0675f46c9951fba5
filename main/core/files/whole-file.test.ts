import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../testing/server';
import { writeWholeFile } from './whole-file';

function folder() {
  const dir = scratchDir();
  onTestFinished(() => removeDir(dir));
  return dir;
}

// Windows answers this obstacle as it does a scanner, and would be waited for.
test.skipIf(process.platform === 'win32')('keeps a finished file that cannot be given its name', async () => {
  const dir = folder();
  const path = join(dir, 'orders.json');
  function* pieces() {
    yield 'an hour ';
    mkdirSync(path);
    yield 'of work';
  }
  const error = await writeWholeFile(path, pieces()).catch((thrown) => thrown);
  const kept = join(dir, String(readdirSync(dir).find((name) => name.endsWith('.part'))));
  expect(readFileSync(kept, 'utf8')).toBe('an hour of work');
  expect(error.data.hint).toContain(`It is kept as ${kept}.`);
});

test('writes a file whose name is as long as a name can be', async () => {
  const path = join(folder(), `${'注'.repeat(83)}.json`);
  await writeWholeFile(path, ['all']);
  expect(readFileSync(path, 'utf8')).toBe('all');
});

test('leaves nothing of an unfinished file', async () => {
  const dir = folder();
  function* pieces() {
    yield 'half';
    throw new Error('cancelled');
  }
  await expect(writeWholeFile(join(dir, 'orders.json'), pieces())).rejects.toThrow('cancelled');
  expect(readdirSync(dir)).toEqual([]);
});
