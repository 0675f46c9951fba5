import { startServer } from '../../main/testing/server';
import { test as base } from '../support/display';
import { seedHuge, seedPeople } from './data';

/** The whole benchmark shares one standalone server. */
export const test = base.extend({
  server: [
    async ({}, use) => {
      const server = await startServer({ cacheGb: 2 });
      await seedPeople(server.client);
      await seedHuge(server.client);
      await server.client.db('admin').command({ fsync: 1 });
      await use(server);
      await server.stop();
    },
    { scope: 'worker', timeout: 0 },
  ],
});
