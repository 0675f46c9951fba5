// This file forms started members into a replica set with a primary and one user. It carries on from wherever an
// earlier start stopped.
import { MongoClient, type Db, type Document } from 'mongodb';
import { LOOPBACK } from '../core/child-processes/ports';
import { waitFor } from '../core/child-processes/wait';

export const SET_NAME = 'playground';
const USER = 'playground';

export interface SetIdentity {
  ports: number[];
  password: string;
  key: string;
}

interface SetConfig {
  members: { _id: number; host: string }[];
}

function hostsOf({ ports }: SetIdentity): string[] {
  return ports.map((port) => `${LOOPBACK}:${port}`);
}

export function uriOf(identity: SetIdentity): string {
  return `mongodb://${USER}:${identity.password}@${hostsOf(identity).join(',')}/shop?replicaSet=${SET_NAME}&authSource=admin`;
}

async function configure(admin: Db, hosts: string[]): Promise<void> {
  const members = hosts.map((host, _id) => ({ _id, host }));
  const stored = await admin.client.db('local').collection<SetConfig>('system.replset').findOne();
  if (!stored) {
    const settings = { electionTimeoutMillis: 4000, heartbeatIntervalMillis: 500, catchUpTimeoutMillis: 2000 };
    await admin.command({ replSetInitiate: { _id: SET_NAME, members, settings } });
  } else if (stored.members.some(({ host }, index) => host !== hosts[index])) {
    // The member may still be loading its old configuration.
    await waitFor('the replica set to take its new ports', () =>
      admin.command({ replSetReconfig: { ...stored, members }, force: true }).catch(() => undefined),
    );
  }
}

async function elect(admin: Db): Promise<void> {
  await waitFor('the playground to elect a primary', async () => {
    const hello: Document = await admin.command({ hello: 1 });
    // Left alone, the members would first wait out an election timeout.
    if (hello.secondary && !hello.primary) await admin.command({ replSetStepUp: 1 }).catch(() => undefined);
    const status = await admin.command({ replSetGetStatus: 1 }).catch(() => undefined);
    const states = (status?.members as { stateStr: string }[] | undefined)?.map(({ stateStr }) => stateStr);
    return states?.sort().join() === 'PRIMARY,SECONDARY,SECONDARY';
  });
}

async function asMember(hosts: string, key: string, work: (admin: Db) => Promise<unknown>): Promise<void> {
  // The members' own account works before any user exists, and on a member that has lost its set.
  const client = new MongoClient(`mongodb://${hosts}`, {
    auth: { username: '__system', password: key },
    authSource: 'local',
    ...(hosts.includes(',') ? { replicaSet: SET_NAME } : { directConnection: true }),
  });
  try {
    await work(client.db('admin'));
  } finally {
    await client.close();
  }
}

export async function formReplicaSet(identity: SetIdentity): Promise<void> {
  const hosts = hostsOf(identity);
  await asMember(hosts[0] ?? '', identity.key, async (admin) => {
    await configure(admin, hosts);
    await elect(admin);
  });
  await asMember(hosts.join(','), identity.key, async (admin) => {
    const { users } = await admin.command({ usersInfo: USER });
    if ((users as unknown[]).length > 0) return;
    await admin.command({
      createUser: USER,
      pwd: identity.password,
      roles: ['root'],
      writeConcern: { w: hosts.length },
    });
  });
}
