import type { Document } from 'mongodb';
import { decodeDocument } from '../../shared/bson/decode';
import type { Target } from '../../shared/contract/common';
import type { indexContract } from '../../shared/contract/indexes';
import { SextantError } from '../../shared/errors';
import { readIndex } from '../../shared/indexes/analysis';
import { namespaceOf } from '../../shared/query/target';
import type { Connections } from '../connections/connections';
import type { Handlers } from '../ipc/handle';
import type { Jobs } from '../jobs/jobs';
import { writeCommand } from '../operations/command';
import { operate, UNCANCELLED } from '../operations/operation';
import { buildIndex } from './build';
import { listIndexes } from './list';

export function indexHandlers(connections: Connections, jobs: Jobs): Handlers<typeof indexContract> {
  const change = async (target: Target, consent: boolean | undefined, command: Document): Promise<void> => {
    const driver = connections.writable(target.connectionId, consent, 'Changing an index');
    await operate(driver, { signal: UNCANCELLED, target, writes: { consent } }, (scope) =>
      writeCommand(scope, target.database, command),
    );
  };
  return {
    list: ({ target }, { signal }) => listIndexes(connections.link(target.connectionId), target, signal),
    create: ({ target, spec: bytes, consent }) => {
      const [driver, spec] = [
        connections.writable(target.connectionId, consent, 'Creating an index'),
        decodeDocument(bytes, 'keep'),
      ];
      const title = `Build the index ${readIndex(spec).name} on ${namespaceOf(target)}`;
      return jobs.start({ title, connectionIds: [target.connectionId], writes: target }, (job) =>
        buildIndex(job, { driver, target, consent }, spec),
      );
    },
    hide: ({ target, name, hidden, consent }) =>
      change(target, consent, { collMod: target.collection, index: { name, hidden } }),
    drop: ({ target, name, consent }) => {
      if (name === '*') throw new SextantError('InvalidRequest', 'To the server, * means every index.');
      return change(target, consent, { dropIndexes: target.collection, index: name });
    },
  };
}
