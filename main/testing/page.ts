import { onTestFinished } from 'vitest';
import { decodeDocument } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { compilePipeline } from '../../shared/pipeline/compile';
import { withText } from '../../shared/pipeline/edit';
import { emptyPipeline } from '../../shared/pipeline/stage';
import { compileQuery } from '../../shared/query/compile';
import { emptyDraft } from '../../shared/query/draft';
import { printValue } from '../../shared/syntax/print';
import { encodeAggregation } from '../../shared/wire/aggregation';
import { encodeQuery } from '../../shared/wire/query';
import { Backend } from '../backend';
import { removeDir, scratchDir } from './server';

const noKeychain = { available: () => false };

/** Opens the backend as a page sees it, through the contract. It is closed when the test ends, or when `atEnd` says. */
export async function openPage({ dir = scratchDir(), keychain = noKeychain, files = {}, atEnd = onTestFinished } = {}) {
  const backend = await Backend.open(dir, keychain, { probe: 'probe', ...files });
  const listeners = new Map();
  const session = backend.attach({ launch: {} }, (reply) => listeners.get(reply.id)?.(structuredClone(reply)));
  let lastId = 0;
  atEnd(async () => {
    session.close();
    await backend.close();
    removeDir(dir);
  });

  const call = (method, input?) => {
    const id = ++lastId;
    const answer = new Promise((resolve, reject) =>
      listeners.set(id, (reply) => (reply.kind === 'error' ? reject(reply.error) : resolve(reply.value))),
    );
    session.receive({ kind: 'call', id, method, input });
    return Object.assign(answer, { cancel: () => session.receive({ kind: 'cancel', id }) });
  };
  const subscribe = (method, input, onEvent) => {
    listeners.set(++lastId, ({ value }) => onEvent(value));
    session.receive({ kind: 'subscribe', id: lastId, method, input });
  };
  const connect = async (uri, secrets?) => {
    const { id } = await call('connections.save', { name: 'test', color: 'blue', uri, remember: true });
    await call('connections.connect', { id, secrets });
    return id;
  };
  const watchCluster = (connectionId) => {
    let state;
    subscribe('cluster.watch', { connectionId }, (cluster) => (state = cluster));
    return () => state;
  };
  return {
    dir,
    backend,
    session,
    call,
    subscribe,
    connect,
    watchCluster,
    /** Starts a job, and gives its last state. `during` gets the job while it runs. */
    job: async (method, input, during?) => {
      const job = backend.jobs.get(await call(method, input));
      await during?.(job);
      return job.finished;
    },
    overview: (source) => call('cluster.overview', { source }),
    /** Asks for a view of the whole source. */
    view: async (name, source, more = {}) => {
      const { start, end } = await call('cluster.overview', { source });
      return call(`cluster.${name}`, { source, window: { from: start - 1, to: end + 1, cursor: end + 1 }, ...more });
    },
    statusOf: (id) => backend.connections.live(id).status,
  };
}

export const queryOf = (parts = {}) => encodeQuery(compileQuery({ ...emptyDraft, ...parts }, '').query);

export const textsOf = ({ bytes }) =>
  BsonNode.sequence(bytes).map(({ start, end }) => printValue(decodeDocument(bytes.subarray(start, end), 'keep')));

export const draftOf = (text: string, options = {}) =>
  withText({ ...emptyPipeline, options: { ...emptyPipeline.options, ...options } }, text, '');

export const aggregationOf = (text: string, options = {}) => encodeAggregation(compilePipeline(draftOf(text, options)));
