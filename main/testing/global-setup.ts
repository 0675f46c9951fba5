import { join } from 'node:path';
import { resolveMongod } from '../binaries/mongod';

export default async function setup() {
  process.env.SEXTANT_MONGOD = await resolveMongod();
  // A folder that does not exist keeps the tests away from the real SSH config and keys.
  process.env.SEXTANT_SSH_DIR = join(import.meta.dirname, 'no-ssh');
}
