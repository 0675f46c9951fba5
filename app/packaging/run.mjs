// Runs one of this folder's TypeScript scripts, which Node 20 cannot do by itself.
import { join } from 'node:path';
import { runnerImport } from 'vite';

await runnerImport(join(import.meta.dirname, `${process.argv[2]}.ts`), { logLevel: 'error' });
