import { join } from 'node:path';
import { printStatus } from '../../../main/binaries/resolve';
import { stopSignals } from '../../../main/core/platform/stop-signals';
import { Playground } from '../../../main/playground/playground';
import { ShardedPlayground } from '../../../main/playground/sharded-playground';

export async function run({ profileDir, sharded }: { profileDir: string; sharded: boolean }): Promise<number> {
  const playground = sharded
    ? new ShardedPlayground(join(profileDir, 'playground-sharded'))
    : new Playground(join(profileDir, 'playground'));
  const uri = await playground.start(printStatus);
  const interrupted = new Promise((resolve) => {
    for (const signal of stopSignals(process.platform)) process.on(signal, resolve);
  });
  process.stdout.write(`${uri}\n`);
  if (playground.borrowed) {
    printStatus('The playground of this profile is already running in another process.');
    return 0;
  }
  printStatus('The playground is running. Press Ctrl-C to stop it.');
  // With no member left nothing keeps this process alive, and it ends with an error.
  await interrupted;
  await playground.stop();
  return 0;
}
