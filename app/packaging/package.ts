// `npm run package` builds this system's packages in dist/.
import { readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { build, Platform } from 'electron-builder';
import { printStatus } from '../../main/binaries/resolve';
import manifest from '../../package.json' with { type: 'json' };
import { electronVersions, resolveElectron } from '../cli/electron';
import { makeDeb, makeTarball } from './linux';
import { DIST, PROJECT_ROOT } from './project';

const executable = await resolveElectron();
const electronDist = process.platform === 'darwin' ? join(executable, '..', '..', '..', '..') : dirname(executable);
const stated = await readFile(join(electronDist, 'version'), 'utf8').catch(() => '');
const electronVersion = /\d+\.\d+\.\d+\S*/.exec(stated)?.[0] ?? electronVersions.fallback;
const testBuild = electronVersion !== electronVersions.declared;
const version = testBuild ? `${manifest.version}-test.electron${parseInt(electronVersion)}` : manifest.version;
const remark = testBuild ? ` (test build on Electron ${electronVersion}, not for release)` : '';
const linux = process.platform === 'linux';

await rm(DIST, { recursive: true, force: true });
await build({
  projectDir: PROJECT_ROOT,
  publish: 'never',
  // An AppImage takes a tool from the same place as the official Electron, which a test build could not reach.
  targets: Platform.current().createTarget(linux && testBuild ? 'dir' : undefined),
  config: {
    extends: join(PROJECT_ROOT, 'electron-builder.yml'),
    electronDist,
    electronVersion,
    extraMetadata: { version },
    afterPack: ({ appOutDir, packager }) =>
      rm(join(packager.getResourcesDir(appOutDir), 'default_app.asar'), { force: true }),
  },
});
if (linux) {
  const folder = join(DIST, (await readdir(DIST)).find((name) => name.endsWith('-unpacked')) ?? '');
  await makeTarball(folder, version);
  await makeDeb(folder, version, remark);
}
printStatus(
  `Sextant ${version}${remark} is in ${DIST}: ${(await readdir(DIST)).filter((name) => !/\.(ya?ml|blockmap)$|^\./.test(name)).join(', ')}`,
);
