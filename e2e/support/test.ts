import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { MongoClient } from 'mongodb';
import { driverDocument } from '../../main/core/operations/driver-values';
import { Playground } from '../../main/playground/playground';
import { removeDir, scratchDir, startServer } from '../../main/testing/server';
import { parseDocument } from '../../shared/syntax/parse';
import { Sextant } from './app';
import { test as base } from './display';

export { expect };

/** Returns the replica set with the shop that the tests of one worker share. */
export const shopUri = () => process.env.SHOP_URI;

export const storedText = (profileDir: string, file: string) => readFileSync(join(profileDir, file), 'utf8');

export const test = base.extend({
  shop: [
    async ({}, use) => {
      const dir = scratchDir();
      const playground = new Playground(dir);
      process.env.SHOP_URI = await playground.start(() => undefined);
      await use(undefined);
      await playground.stop();
      removeDir(dir);
    },
    { scope: 'worker', auto: true, timeout: 180_000 },
  ],

  profileDir: async ({}, use) => {
    const dir = scratchDir();
    await use(dir);
    removeDir(dir);
  },

  /** Starts the app on the test's profile. A page error fails the test. */
  launch: async ({ profileDir }, use, testInfo) => {
    const started: Sextant[] = [];
    await use(async (...args: string[]) => started[started.push(await Sextant.launch(profileDir, args)) - 1]);
    for (const sextant of started.filter(({ running }) => running)) {
      if (testInfo.status !== 'passed')
        await sextant.page
          .screenshot({ path: testInfo.outputPath('window.png'), timeout: 5000 })
          .catch(() => undefined);
      await sextant.close();
    }
    expect(started.flatMap(({ errors }) => errors)).toEqual([]);
  },

  client: async ({}, use) => {
    const client = new MongoClient(shopUri());
    await use(client);
    await client.db('scratch').dropDatabase();
    await client.close();
  },

  /** Starts a standalone server that the test may stop. */
  server: async ({}, use) => {
    const server = await startServer();
    await use(server);
    await server.stop();
  },

  orders: async ({ launch }, use) => {
    const sextant = await launch(shopUri(), '--open', 'shop.orders');
    // Members do not agree on natural order, and any of them may be primary by now.
    await expect(sextant.column(2).first()).toHaveText(/^1\d{5}$/);
    await use(sextant);
  },

  /** Stores documents given in shell syntax, and opens the app on them. */
  openWith: async ({ client, launch }, use) => {
    await use(async (texts: string[], collection = 'cases') => {
      const documents = texts.map((text) => driverDocument(parseDocument(text)));
      await client.db('scratch').collection(collection).insertMany(documents, { forceServerObjectId: true });
      const sextant = await launch(shopUri(), '--open', `scratch.${collection}`);
      await expect(sextant.grid).toBeVisible();
      return sextant;
    });
  },
});
