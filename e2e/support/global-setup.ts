import { resolveElectron } from '../../app/cli/electron';
import { resolveMongod } from '../../main/runtimes/mongod';

/** Puts the binaries into the environment, which the workers inherit. */
export default async function resolveRuntimes() {
  process.env.SEXTANT_ELECTRON = await resolveElectron();
  process.env.SEXTANT_MONGOD = await resolveMongod();
}
