import type { Document } from 'mongodb';
import { decodeDocument } from '../../shared/bson/decode';
import type { indexesContract } from '../../shared/contract/indexes';
import { SextantError } from '../../shared/errors';
import { readIndex } from '../../shared/indexes/analysis';
import { whyKept } from '../../shared/indexes/shard-key-rules';
import { namespaceOf, type Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { placementOf } from '../core/metadata/shard-placement';
import { operate, UNCANCELLED } from '../core/operations/operation';
import { droppedWhereItWas } from '../sharding/replies';
import { buildIndex } from './build';
import { listIndexes, readIndexes } from './list';

/** A recent server would let the index of a hashed key go, and then stop balancing the collection without a word. */
async function keepShardKeyIndex(driver: Driver, target: Target, name: string): Promise<void> {
  const key = (await placementOf(driver, target, UNCANCELLED))?.key;
  if (!key) return;
  const all = await operate(driver, { signal: UNCANCELLED, fromPrimary: true }, (scope) => readIndexes(scope, target));
  const index = all.find((one) => one.name === name);
  const reason = index && whyKept(index, all, key);
  if (reason) throw new SextantError('ShardKeyIndex', reason);
}

export function indexesFeature({ connections, writer }: Core): Handlers<typeof indexesContract> {
  /** `disabled` names the index that queries can no longer use afterwards. */
  const change = (
    target: Target,
    consent: boolean | undefined,
    command: Document,
    disabled: string | undefined,
  ): Promise<void> =>
    writer.admit(target, consent).unjournaled('Changing an index', async (permit) => {
      if (disabled !== undefined) await keepShardKeyIndex(permit.driver, target, disabled);
      await permit.send(target.database, command, { target });
    });
  return {
    list: ({ target }, { signal }) => listIndexes(connections.live(target.connectionId), target, signal),
    create: ({ target, spec: bytes, consent }) => {
      const write = writer.admit(target, consent);
      const spec = decodeDocument(bytes, 'keep');
      const title = `Build the index ${readIndex(spec).name} on ${namespaceOf(target)}`;
      return write.unjournaledJob({ action: 'Creating an index', title }, (permit, job) =>
        buildIndex(job, permit.forCollection(target), spec),
      );
    },
    hide: ({ target, name, hidden, consent }) =>
      change(target, consent, { collMod: target.collection, index: { name, hidden } }, hidden ? name : undefined),
    drop: async ({ target, name, consent }) => {
      if (name === '*') throw new SextantError('InvalidRequest', 'To the server, * means every index.');
      try {
        await change(target, consent, { dropIndexes: target.collection, index: name }, name);
      } catch (error) {
        if (!droppedWhereItWas(error)) throw error;
      }
    },
  };
}
