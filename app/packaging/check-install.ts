// `npm run check:install` installs Sextant outside the checkout in each way, and has each installation take a
// screenshot of the playground.
import { mkdir, mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { extract } from 'tar';
import { printStatus } from '../../main/binaries/resolve';
import { checkThreads } from './check-threads';
import { DIST, PROJECT_ROOT, runProgram } from './project';

/** A blank window compresses to far less. */
const SMALLEST_SCREENSHOT = 50_000;
const FUSE_OFF = '0'.charCodeAt(0);

async function built(ending: string): Promise<string> {
  const name = (await readdir(DIST).catch(() => [])).find((one) => one.endsWith(ending));
  if (!name) throw new Error(`There is no ${ending} in dist. Run npm run package first.`);
  return join(DIST, name);
}

async function checkFuses(executable: string): Promise<void> {
  const wire = await getCurrentFuseWire(executable);
  const { RunAsNode, EnableNodeOptionsEnvironmentVariable, EnableNodeCliInspectArguments } = FuseV1Options;
  for (const fuse of [RunAsNode, EnableNodeOptionsEnvironmentVariable, EnableNodeCliInspectArguments])
    if (Number(wire[fuse]) !== FUSE_OFF) throw new Error(`The fuse ${FuseV1Options[fuse]} is not off.`);
}

function installWithNpm(dir: string, source: string): string {
  runProgram('npm', ['install', '--prefix', dir, '--no-audit', '--no-fund', '--loglevel=error', source], dir);
  return join(dir, 'node_modules', '.bin', 'sextant');
}

/** Each function installs into an empty folder, and returns the command that starts the app. */
const ways: Record<string, (dir: string) => Promise<string> | string> = {
  ...(process.platform === 'linux' && {
    deb: async (dir) => {
      runProgram('dpkg-deb', ['--extract', await built('.deb'), dir]);
      await checkFuses(join(dir, 'opt', 'Sextant', 'sextant-app'));
      return join(dir, 'usr', 'bin', 'sextant');
    },
    'tar.gz': async (dir) => {
      await extract({ file: await built('.tar.gz'), cwd: dir, strip: 1 });
      return join(dir, 'sextant');
    },
  }),
  'npm pack': (dir) =>
    installWithNpm(
      dir,
      join(dir, runProgram('npm', ['pack', '--silent', '--pack-destination', dir]).trim().split('\n').at(-1) ?? ''),
    ),
  'git URL': (dir) => installWithNpm(dir, `git+${pathToFileURL(PROJECT_ROOT).href}`),
};

const scratch = await mkdtemp(join(tmpdir(), 'sextant-install-'));
try {
  for (const [index, [name, install]] of Object.entries(ways).entries()) {
    const dir = join(scratch, String(index));
    await mkdir(dir);
    const command = await install(dir);
    runProgram(
      command,
      ['--profile-dir', join(scratch, 'profile'), '--playground', '--open', 'shop.orders', '--screenshot', 'out.png'],
      dir,
    );
    if ((await stat(join(dir, 'out.png'))).size < SMALLEST_SCREENSHOT)
      throw new Error(`Installed from ${name}, Sextant shows a blank window.`);
    await checkThreads(command, dir);
    printStatus(
      `From ${name}: ${runProgram(command, ['--version'], dir).trim()} shows the playground, imports and exports.`,
    );
  }
} finally {
  await rm(scratch, { recursive: true, force: true });
}
