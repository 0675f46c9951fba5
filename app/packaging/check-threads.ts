// Worker threads load their scripts by themselves, so only an installed copy shows that they can read its archive.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { resolveMongod } from '../../main/binaries/mongod';
import { freePorts, LOOPBACK } from '../../main/core/child-processes/ports';
import { startMongod } from '../../main/playground/mongod';
import { runProgram } from './project';

const ROWS = '_id,name\r\n1,Ada\r\n';

/** Imports a file with the installed command, and exports it again. Each of the two uses a thread. */
export async function checkThreads(command: string, dir: string): Promise<void> {
  const dataDir = join(dir, 'server');
  const [port = 0] = await freePorts([0]);
  const server = await startMongod(await resolveMongod(), dataDir, port);
  try {
    const uri = `mongodb://${LOOPBACK}:${port}`;
    await writeFile(join(dir, 'in.csv'), ROWS);
    runProgram(command, ['import', uri, 'check.people', 'in.csv'], dir);
    runProgram(command, ['export', uri, 'check.people', 'out.csv'], dir);
    const exported = await readFile(join(dir, 'out.csv'), 'utf8');
    if (exported !== ROWS) throw new Error(`${command} does not export what it has imported.`);
  } finally {
    await server.stop();
  }
}
