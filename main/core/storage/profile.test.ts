import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../testing/server';
import { openProfile } from './profile';

function profileDir(files = {}) {
  const dir = scratchDir();
  onTestFinished(() => removeDir(dir));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  return dir;
}

test('files of format version 1 open whole', async () => {
  const dir = profileDir();
  cpSync(join(import.meta.dirname, 'fixtures', 'v1'), dir, { recursive: true });
  for (const [name, file] of Object.entries(await openProfile(dir))) {
    expect(file.notice).toBeUndefined();
    expect(file.value).toMatchObject(JSON.parse(readFileSync(join(dir, `${name}.json`), 'utf8')).data);
  }
});

test('the last of many quick changes is what is stored, for its owner only', async () => {
  const dir = profileDir();
  const { workspace } = await openProfile(dir);
  await Promise.all(Array.from({ length: 50 }, (_, size) => workspace.set({ tabs: [], panes: { size } })));
  expect((await openProfile(dir)).workspace.value.panes).toEqual({ size: 49 });
  expect(readdirSync(dir)).toEqual(['workspace.json']);
  // Windows has no file modes. There the profile folder inherits its user's access list.
  if (process.platform !== 'win32') expect(statSync(join(dir, 'workspace.json')).mode & 0o777).toBe(0o600);
});

test.each(['{"version":1,"da', '{"version":1,"data":{"tabs":5}}', ''])(
  'the damaged file %j is set aside and reported',
  async (text) => {
    const dir = profileDir({ 'workspace.json': text });
    const { workspace } = await openProfile(dir);
    const [aside] = readdirSync(dir);
    expect(workspace.notice).toContain(
      `was damaged, so Sextant started a new one. The old file is at ${join(dir, aside)}`,
    );
    expect(readFileSync(join(dir, aside), 'utf8')).toBe(text);
  },
);

test('a file from a newer version is left untouched', async () => {
  const text = '{"version":99,"data":"future"}';
  const dir = profileDir({ 'workspace.json': text });
  const { workspace } = await openProfile(dir);
  await workspace.set({ tabs: [], panes: {} });
  expect(workspace.notice).toContain('newer Sextant');
  expect(readFileSync(join(dir, 'workspace.json'), 'utf8')).toBe(text);
});
