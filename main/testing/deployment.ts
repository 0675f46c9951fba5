// This file starts the deployment that a test runs on. `npm run test:matrix` names one in SEXTANT_TEST_SERVER.
import { MongoClient } from 'mongodb';
import { capabilitiesFrom, serverFactsFrom } from '../../shared/capabilities/capabilities';
import { oldVersions, resolveOldMongod } from './old-servers';
import { startServer } from './server';
import { startShardedCluster } from './sharded';

export const namedDeployment = process.env.SEXTANT_TEST_SERVER;

async function start(name: string | undefined, options) {
  if (name === undefined) return startServer(options);
  if (name === 'standalone') return startServer({ ...options, replicaSet: false });
  if (name === 'sharded') return startShardedCluster();
  if (!oldVersions.includes(name)) throw new Error(`There is no deployment named ${name}.`);
  return startServer({ ...options, executable: await resolveOldMongod(name) });
}

/** Without a name, this is the current mongod with these options. An older one takes the options too. */
export async function startDeployment(options = {}, name = namedDeployment) {
  const server = await start(name, options);
  const admin = server.client.db('admin');
  const hello = await admin.command({ hello: 1 });
  const buildInfo = await admin.command({ buildInfo: 1 });
  const { server: facts, lacking } = capabilitiesFrom(serverFactsFrom({ hello, buildInfo, hosts: [] }));
  const firstShard = server.shards && new MongoClient(`mongodb://${server.shards[0].address}/?directConnection=true`);
  return {
    ...server,
    ...facts,
    lacking,
    /** This reaches the process that stores the documents of `openCollection`, for fail points that a router lacks. */
    storageClient: firstShard ?? server.client,
    stop: async () => {
      await firstShard?.close();
      await server.stop();
    },
    /** Skips the test where the deployment lacks one of these capabilities, and says which. */
    needs: (context, ...capabilities: string[]) => {
      for (const capability of capabilities)
        if (lacking[capability]) context.skip(`${capability}: ${lacking[capability]}`);
    },
  };
}
