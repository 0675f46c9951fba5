// Starting Electron costs more than most tests do, so a test that ends tidily leaves its window to the next one. The
// next test gets a newly loaded page, a new connection and an empty profile. Only the processes are the same.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { parseArguments } from '../../app/cli/arguments';
import { removeDir } from '../../main/testing/server';
import { ROOT, type Sextant } from './app';

const ORIGIN = 'sextant://app';
const ASSETS = join(ROOT, 'out', 'renderer', 'assets');

/** A style sheet shown as a page can reach the main process, but runs none of the app, which would store tabs again. */
function idlePageUrl() {
  const [smallest] = readdirSync(ASSETS)
    .filter((name) => name.endsWith('.css'))
    .sort((a, b) => statSync(join(ASSETS, a)).size - statSync(join(ASSETS, b)).size);
  return `${ORIGIN}/assets/${smallest}`;
}

/** Removes the tabs, queries and connections through the contract. Resolves to the jobs that the app still lists. */
function removeUserData(page: Page) {
  return page.evaluate(async () => {
    const waiting = new Map();
    window.sextant.listen((reply) => waiting.get(reply.id)?.(reply));
    const ask = (kind, method, input?) =>
      new Promise((resolve, reject) => {
        const id = waiting.size + 1;
        waiting.set(id, ({ error, value }) =>
          error ? reject(new Error(`${method}: ${error.message}`)) : resolve(value),
        );
        window.sextant.send({ kind, id, method, input });
      });
    await ask('call', 'workspace.arrange', { tabIds: [], panes: {} });
    const { history, saved } = await ask('subscribe', 'savedQueries.watch');
    for (const { id } of [...history, ...saved]) await ask('call', 'savedQueries.remove', { id });
    for (const { id } of await ask('subscribe', 'connections.watch'))
      if (id !== 'playground') await ask('call', 'connections.remove', { id });
    return ask('subscribe', 'jobs.watch');
  });
}

const holdsNothing = (data) => typeof data === 'object' && Object.values(data ?? {}).every(holdsNothing);

/** A file of a kind that this does not know counts as data, so a new feature cannot leak from one test to the next. */
function isEmptyProfile(dir: string) {
  return readdirSync(dir, { withFileTypes: true })
    .filter(({ name }) => name !== 'chromium' && name !== 'logs')
    .every((entry) => {
      const path = join(dir, entry.name);
      if (entry.isDirectory()) return isEmptyProfile(path);
      return entry.name.endsWith('.json') && holdsNothing(JSON.parse(readFileSync(path, 'utf8')).data);
    });
}

/** Each worker has one of these, which holds at most one window between tests. */
export class SpareWindow {
  #kept: Sextant | undefined;

  take() {
    const kept = this.#kept;
    this.#kept = undefined;
    return kept;
  }

  /** Empties the window and keeps it. Returns false, and keeps nothing, if a trace of the test would remain. */
  async keep(sextant: Sextant) {
    if (this.#kept || !sextant.running || sextant.isAltered) return false;
    await sextant.page.goto(idlePageUrl());
    const jobs = await removeUserData(sextant.page);
    if (jobs.length > 0 || !isEmptyProfile(sextant.profileDir)) return false;
    this.#kept = sextant;
    return true;
  }

  async close() {
    const kept = this.take();
    if (!kept) return;
    await kept.close();
    removeDir(kept.profileDir);
  }
}

/** Loads the app in a kept window, and hands it these arguments as a second `sextant` on its profile would. */
export async function reopen(sextant: Sextant, args: string[]) {
  await sextant.setClipboard('');
  // What the last test left under the pointer would otherwise be hovered.
  await sextant.page.mouse.move(0, 0);
  await sextant.page.goto(`${ORIGIN}/index.html`);
  await sextant.page.getByRole('tree', { name: 'Connections' }).waitFor();
  await sextant.receive(parseArguments(args));
  return sextant;
}
