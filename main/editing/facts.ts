// What must be known of a collection before writing to it.
import type { CollationOptions, Document } from 'mongodb';
import type { Target } from '../../shared/contract/common';
import { SextantError } from '../../shared/errors';
import { namespaceOf } from '../../shared/query/target';
import type { Driver } from '../operations/driver';
import { isTransactional, operate, UNCANCELLED, type Scope } from '../operations/operation';
import { ifAllowed } from '../operations/refusals';

export interface Facts {
  collation?: CollationOptions;
  shardKey: string[];
  /** Several writes to it can be made as one. */
  transactional: boolean;
  /** The server only imitates MongoDB, and cannot be relied on to evaluate expressions. */
  imitation: boolean;
}

interface Listed {
  type?: string;
  options?: { capped?: boolean; collation?: CollationOptions; viewOn?: string };
}

export interface Deployment {
  kind: 'standalone' | 'replicaSet' | 'sharded';
  imitation: boolean;
}

export async function deploymentOf({ db, options }: Scope): Promise<Deployment> {
  const { msg, setName, topologyVersion } = await db('admin').command({ hello: 1 }, options);
  // Every MongoDB since 4.4 gives a topology version.
  return {
    kind: msg === 'isdbgrid' ? 'sharded' : setName ? 'replicaSet' : 'standalone',
    imitation: topologyVersion === undefined,
  };
}

async function listed({ db, options }: Scope, { database, collection: name }: Target): Promise<Listed> {
  const list = (more: object): Promise<Listed[]> =>
    db(database)
      .listCollections({ name }, { ...options, ...more })
      .toArray();
  return ((await ifAllowed(list({}))) ?? (await list({ nameOnly: true, authorizedCollections: true })))[0] ?? {};
}

async function shardKeyOf({ db, options }: Scope, target: Target): Promise<string[]> {
  const collections = db('config').collection<{ _id: string; key?: Document }>('collections');
  const found = await ifAllowed(collections.findOne({ _id: namespaceOf(target) }, options));
  return Object.keys(found?.key ?? {});
}

/** Refuses what is not a plain collection. */
export function factsOf(driver: Driver, target: Target): Promise<Facts> {
  return operate(driver, { signal: UNCANCELLED, fromPrimary: true }, async (scope) => {
    const { type, options = {} } = await listed(scope, target);
    if (type === 'view')
      throw new SextantError('NotEditable', `${target.collection} is a view, which stores no documents.`, {
        hint: options.viewOn && `Edit them in ${options.viewOn}.`,
      });
    if (type === 'timeseries')
      throw new SextantError(
        'NotEditable',
        `${target.collection} is a time series, whose documents cannot be written one by one.`,
      );
    const { kind: deployment, imitation } = await deploymentOf(scope);
    return {
      imitation,
      collation: options.collation,
      shardKey: deployment === 'sharded' ? await shardKeyOf(scope, target) : [],
      transactional: deployment !== 'standalone' && !options.capped && isTransactional(target),
    };
  });
}
