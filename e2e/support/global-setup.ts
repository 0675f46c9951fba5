import { join } from 'node:path';
import { ensureXvfb } from '../../app/cli/display';
import { resolveElectron } from '../../app/cli/electron';
import { resolveMongod } from '../../main/binaries/mongod';

/** Fetches and installs what the tests run, once and before any worker starts. The workers inherit the variables. */
export default async function resolveRuntimes() {
  process.env.SEXTANT_ELECTRON = await resolveElectron();
  process.env.SEXTANT_MONGOD = await resolveMongod();
  // The tests of the command use a virtual display even where there is a real one.
  if (process.platform === 'linux') await ensureXvfb();
  // A folder that does not exist keeps the tests away from the real SSH config and keys.
  process.env.SEXTANT_SSH_DIR = join(import.meta.dirname, 'no-ssh');
}
