import { join } from 'node:path';
import { resolveElectron } from '../../app/cli/electron';
import { resolveMongod } from '../../main/runtimes/mongod';

/** Puts the binaries into the environment, which the workers inherit. */
export default async function resolveRuntimes() {
  process.env.SEXTANT_ELECTRON = await resolveElectron();
  process.env.SEXTANT_MONGOD = await resolveMongod();
  // A folder that does not exist keeps the tests away from the real SSH config and keys.
  process.env.SEXTANT_SSH_DIR = join(import.meta.dirname, 'no-ssh');
}
