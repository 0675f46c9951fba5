import { MongoClient } from 'mongodb';
import { onTestFinished } from 'vitest';

/**
 * Returns a client of the mongod that stores a database's unsharded collections, for fail points that a router never
 * reaches.
 */
export async function storingMember(server, database: string): Promise<MongoClient> {
  if (!server.shards) return server.client;
  await server.client.db('admin').command({ enableSharding: database });
  const { primary } = await server.client.db('config').collection('databases').findOne({ _id: database });
  const { address } = server.shards.find(({ name }) => name === primary);
  const client = new MongoClient(`mongodb://${address}/?directConnection=true`);
  onTestFinished(() => client.close());
  return client;
}
