import { hasDisplay, startVirtualDisplay } from '../../app/cli/display';
import { resolveElectron } from '../../app/cli/electron';
import { resolveMongod } from '../../main/runtimes/mongod';

/** Puts the binaries and a display into the environment, which the workers inherit. */
export default async function prepareRuntimes() {
  process.env.SEXTANT_ELECTRON = await resolveElectron();
  process.env.SEXTANT_MONGOD = await resolveMongod();
  const display = hasDisplay() ? undefined : await startVirtualDisplay();
  Object.assign(process.env, display?.env);
  return async () => await display?.stop();
}
