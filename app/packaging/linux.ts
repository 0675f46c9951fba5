// This file makes the tar.gz and the deb from electron-builder's unpacked folder. electron-builder's own targets for
// them would download tools.
import { chmod, cp, mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { create } from 'tar';
import manifest from '../../package.json' with { type: 'json' };
import { printStatus } from '../../main/binaries/resolve';
import { findOnPath } from '../../main/binaries/system-packages';
import { DIST, runProgram } from './project';

const HOME = '/opt/Sextant';
const DEPENDS = 'libgtk-3-0, libnss3, libasound2, libgbm1, libxss1, libxtst6, libnotify4, libsecret-1-0';

export async function makeTarball(folder: string, version: string): Promise<void> {
  const name = `sextant-${version}-linux-${process.arch}`;
  await create({ file: join(DIST, `${name}.tar.gz`), gzip: true, portable: true, cwd: folder, prefix: name }, ['.']);
}

export async function makeDeb(folder: string, version: string, remark: string): Promise<void> {
  if (!findOnPath('dpkg-deb')) return printStatus('There is no dpkg-deb here, so no deb is made.');
  const root = await mkdtemp(join(DIST, 'deb-'));
  const place = async (path: string): Promise<string> => {
    await mkdir(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  const architecture = process.arch === 'x64' ? 'amd64' : process.arch;
  const control = {
    Package: 'sextant',
    // To dpkg, a tilde sorts before the release.
    Version: version.replace('-', '~'),
    Architecture: architecture,
    Section: 'devel',
    Priority: 'optional',
    Maintainer: manifest.author,
    Depends: DEPENDS,
    Description: manifest.description + remark,
  };
  try {
    await chmod(root, 0o755);
    await cp(folder, await place(HOME), { recursive: true });
    // Chromium's sandbox needs this where unprivileged user namespaces are off.
    await chmod(join(root, HOME, 'chrome-sandbox'), 0o4755);
    await symlink(`../..${HOME}/sextant`, await place('usr/bin/sextant'));
    await cp(join(import.meta.dirname, 'sextant.desktop'), await place('usr/share/applications/sextant.desktop'));
    await cp(join(import.meta.dirname, 'icon.svg'), await place('usr/share/icons/hicolor/scalable/apps/sextant.svg'));
    await writeFile(
      await place('DEBIAN/control'),
      Object.entries(control)
        .map(([field, value]) => `${field}: ${value}\n`)
        .join(''),
    );
    runProgram('dpkg-deb', [
      '--root-owner-group',
      '-Zgzip',
      '-z6',
      '--build',
      root,
      join(DIST, `sextant_${version}_${architecture}.deb`),
    ]);
  } finally {
    await rm(root, { recursive: true, force: true });
  }
}
