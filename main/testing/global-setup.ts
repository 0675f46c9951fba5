import { resolveMongod } from '../runtimes/mongod';

export default async function setup() {
  process.env.SEXTANT_MONGOD = await resolveMongod();
}
