import type { serverActivityContract, ServerSample } from '../../shared/contract/server-activity';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Driver } from '../core/client/driver';
import type { Core } from '../core/core';
import { withPlainRefusal } from '../core/errors/plain-refusal';
import type { Handlers } from '../core/ipc/handlers';
import { operate } from '../core/operations/operation';
import { listOperations } from './running-operations';

type Section = Partial<Record<string, number>> | undefined;

interface ServerStatus {
  localTime?: Date;
  opcounters: Section;
  connections: Section;
  network: Section;
  mem: Section;
  wiredTiger?: { cache: Section };
}

const UNWANTED = { locks: 0, tcmalloc: 0, repl: 0, transactions: 0, opLatencies: 0 };

function sampleOf({ localTime, opcounters, connections, network, mem, wiredTiger }: ServerStatus): ServerSample {
  if (!opcounters && !connections) throw new SextantError('NotSupported', 'This server gives no counters.');
  const { query, insert, update, delete: removed, getmore, command } = opcounters ?? {};
  const figures = {
    ...{ query, insert, update, delete: removed, getmore, command },
    connections: connections?.current,
    active: connections?.active,
    bytesIn: network?.bytesIn,
    bytesOut: network?.bytesOut,
    resident: mem?.resident && mem.resident * 2 ** 20,
    cache: wiredTiger?.cache?.['bytes currently in the cache'],
  };
  return {
    at: Number(localTime ?? Date.now()),
    figures: Object.fromEntries(
      Object.entries(figures).flatMap(([name, value]) => (value === undefined ? [] : [[name, Number(value)]])),
    ),
  };
}

async function sampleServer(driver: Driver, signal: AbortSignal): Promise<ServerSample> {
  const status = operate(driver, { signal, deadlineMs: limits.countDeadlineMs }, ({ db, options }) =>
    db('admin').command({ serverStatus: 1, ...UNWANTED }, options),
  );
  return sampleOf((await withPlainRefusal('give the server’s counters', status)) as ServerStatus);
}

export function serverActivityFeature({ connections, writer }: Core): Handlers<typeof serverActivityContract> {
  return {
    operations: ({ connectionId }, { signal }) => listOperations(connections.live(connectionId).members, signal),
    kill: ({ connectionId, member, opid, consent }, { signal }) =>
      writer.admit({ connectionId }, consent).serverState(async (permit) => {
        const killPart = (driver: Driver, op: number | string): Promise<unknown> =>
          permit
            .forMember(driver)
            .run({ signal }, ({ db, options }) => db('admin').command({ killOp: 1, op }, options));
        await connections.live(connectionId).members.use(member, async (driver) => {
          // A shard that cannot be reached does not keep the parts on the others running.
          const outcomes = await Promise.allSettled(
            [opid].flat().map((op) => withPlainRefusal('kill operations', killPart(driver, op))),
          );
          const failure = outcomes.find((outcome) => outcome.status === 'rejected');
          if (failure) throw failure.reason;
        });
      }),
    sample: ({ connectionId, member }, { signal }) =>
      connections.live(connectionId).members.use(member, (driver) => sampleServer(driver, signal)),
  };
}
