import { Playground } from '../../main/playground/playground';
import { removeDir, scratchDir } from '../../main/testing/server';
import prepareRuntimes from './runtimes';

export default async function setup() {
  const stopDisplay = await prepareRuntimes();
  const dir = scratchDir();
  const playground = new Playground(dir);
  process.env.SHOP_URI = await playground.start(() => undefined);
  return async () => {
    await Promise.all([playground.stop(), stopDisplay()]);
    removeDir(dir);
  };
}
