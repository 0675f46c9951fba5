// Installs dependencies and builds, each only when its inputs changed. This runs before anything is
// installed, so it is JavaScript; the type checker reads it all the same.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..', '..');

/**
 * @param {string} path A file or folder below the root.
 * @returns {string[]}
 */
function sourceFiles(path) {
  if (!statSync(join(root, path)).isDirectory()) return /\.test\.ts$/.test(path) ? [] : [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => sourceFiles(join(path, name)));
}

/**
 * @param {string} doing
 * @param {string | undefined} command Without one, only the stamp is written.
 * @param {string[]} inputs
 * @param {string} stamp Holds the hash of the inputs that the command last ran on.
 * @returns {void}
 */
function ensure(doing, command, inputs, stamp) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(sourceFiles)) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest('hex');
  const stampPath = join(root, stamp);
  if (existsSync(stampPath) && readFileSync(stampPath, 'utf8') === digest) return;
  if (command === undefined) return writeFileSync(stampPath, digest);
  process.stderr.write(`sextant: ${doing}\n`);
  // Standard output is kept for the command that follows.
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stampPath, digest);
}

const install = 'npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error';
// As npm's `prepare` script this runs just after an install, which need not be repeated.
const installed =
  process.env.npm_lifecycle_event === 'prepare' && existsSync(join(root, 'node_modules', 'electron-vite'));
ensure('installing dependencies', installed ? undefined : install, ['package-lock.json'], 'node_modules/.installed');
const sources = [
  'app',
  'main',
  'renderer',
  'shared',
  'electron.vite.config.ts',
  'probe.vite.config.ts',
  'package.json',
  'package-lock.json',
];
// The unit tests need no build, and `npm run dev` makes its own.
if (!process.argv.includes('--no-build')) ensure('building', 'npm run --silent build', sources, 'out/.built');
