import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { removeDir, scratchDir } from '../testing/server';
import { ensureLibraries } from './system-packages';

/** Imitates a system on which one library is missing, and whose package manager only notes what it is asked. */
function systemAs(uid) {
  const dir = scratchDir();
  const scripts = {
    ldd: 'echo "libnss3.so => not found"',
    'apt-cache': '[ "$2" = libasound2t64 ] && echo "  Candidate: 1.2"',
    'apt-get': `echo "$@" >> ${dir}/asked`,
  };
  for (const [name, script] of Object.entries(scripts))
    writeFileSync(join(dir, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', dir);
  vi.spyOn(process, 'getuid').mockReturnValue(uid);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
    removeDir(dir);
  });
  return () => readFileSync(join(dir, 'asked'), 'utf8');
}

const INSTALL = 'install -y --no-install-recommends libnss3 libasound2t64';

test.runIf(process.platform === 'linux')(
  'root installs missing libraries, under their names on this release',
  async () => {
    const asked = systemAs(0);
    await ensureLibraries('program', ['libnss3', 'libasound2']);
    expect(asked()).toBe(`update\n-o DPkg::Lock::Timeout=300 ${INSTALL}\n`);
  },
);

test.runIf(process.platform === 'linux')('anyone else is given the command, and nothing is run', async () => {
  const asked = systemAs(1000);
  await expect(ensureLibraries('program', ['libnss3', 'libasound2'])).rejects.toMatchObject({
    message: 'The system library libnss3.so is missing.',
    data: { hint: `Run: sudo apt-get update && sudo apt-get ${INSTALL}` },
  });
  expect(asked).toThrow(/ENOENT/);
});
