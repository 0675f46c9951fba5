// This file reads what must be known of a collection before writing to it.
import type { CollationOptions } from 'mongodb';
import { isCompatibleServer, type Capabilities } from '../../../shared/capabilities/capabilities';
import type { CollectionIdentity } from '../../../shared/editing/identity';
import { SextantError } from '../../../shared/errors';
import type { Target } from '../../../shared/query/target';
import type { Driver } from '../client/driver';
import { ifAvailable, undefinedIfRefused } from '../errors/refusals';
import { capabilitiesOf } from '../metadata/capabilities';
import { listCollection, uuidOf, type ListedCollection } from '../metadata/collection-uuid';
import { readShardKey } from '../metadata/shard-key';
import { isTransactional, operate, UNCANCELLED, type Scope } from '../operations/operation';

export interface CollectionFacts {
  identity: CollectionIdentity;
  /** The deployment is sharded, and the account may not find out whether and how this collection is. */
  shardKeyHidden: boolean;
  collation?: CollationOptions;
  /** There is known to be no such collection yet. */
  missing: boolean;
  capped: boolean;
  /** Several writes to the collection can be made in one transaction. */
  transactional: boolean;
  /** The server only speaks MongoDB's protocol, and cannot be relied on to evaluate expressions. */
  isCompatibleServer: boolean;
  lacking: Capabilities['lacking'];
}

function checkPlain({ collection }: Target, { type, options }: Partial<ListedCollection>): void {
  if (type === 'view')
    throw new SextantError('NotEditable', `${collection} is a view, which stores no documents.`, {
      hint: options?.viewOn && `Edit them in ${options.viewOn}.`,
    });
  if (type === 'timeseries')
    throw new SextantError(
      'NotEditable',
      `${collection} is a time series, whose documents cannot be written one by one.`,
    );
}

/** An account that may not list a collection's options may still read its statistics. */
async function isCappedByStats({ collection, options }: Scope, target: Target): Promise<boolean> {
  const pipeline = [{ $collStats: { storageStats: {} } }, { $project: { capped: '$storageStats.capped' } }];
  const reading = collection(target).aggregate<{ capped?: boolean }>(pipeline, options).toArray();
  const stats = await ifAvailable(undefinedIfRefused(['NamespaceNotFound', 'CommandNotSupportedOnView'], reading));
  return stats?.[0]?.capped === true;
}

/** This throws for a view or a time series. */
export async function readCollectionFacts(driver: Driver, target: Target): Promise<CollectionFacts> {
  const { server, lacking } = await capabilitiesOf(driver);
  return operate(driver, { signal: UNCANCELLED, fromPrimary: true }, async (scope) => {
    const found = await listCollection(scope, target);
    const listed = typeof found === 'string' ? { name: target.collection } : found;
    checkPlain(target, listed);
    const shardKey = await readShardKey(scope, server, target);
    const optionsHidden = found !== 'missing' && listed.options === undefined;
    const capped = optionsHidden ? await isCappedByStats(scope, target) : listed.options?.capped === true;
    return {
      identity: { uuid: uuidOf(listed), shardKey: shardKey ?? [] },
      shardKeyHidden: shardKey === undefined,
      collation: listed.options?.collation,
      missing: found === 'missing',
      capped,
      transactional: !lacking.transactions && !capped && isTransactional(target),
      isCompatibleServer: isCompatibleServer(server),
      lacking,
    };
  });
}
