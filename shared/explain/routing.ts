// Says whether a router sends an operation to some of a collection's shards, or to all of them.
import { listShardNames, printShardKey, type Placement, type ShardKey } from '../sharding/placement';
import { shardsOf, stepsOf, type Plan } from './plan';

export interface Routing {
  /** `oneShard` is for a collection that lies on one shard, which every operation on it goes to. */
  kind: 'targeted' | 'everyShard' | 'oneShard' | 'unknown';
  title: string;
  sentences: string[];
}

function howToTarget(key: ShardKey | undefined): string {
  const first = key?.[0];
  if (!key || !first) return 'To target it, filter on the shard key, which this account may not see.';
  const start = `The shard key is ${printShardKey(key)}. To target it, filter on ${first.field}`;
  return first.hashed
    ? `${start} by equality, since hashing scatters a range.`
    : `${start} by value or by a narrow range.`;
}

function verdictOn(reached: string[], namespace: string, placement: Placement | undefined): Routing {
  const names = listShardNames(reached);
  if (!placement)
    return {
      kind: 'unknown',
      title: `Goes to ${names}`,
      sentences: [`The cluster did not say which shards hold ${namespace}.`],
    };
  const { sharded, key, shards } = placement;
  if (!sharded) return { kind: 'oneShard', title: `Goes to ${names}`, sentences: [`${namespace} is not sharded.`] };
  if (shards.length === 1)
    return {
      kind: 'oneShard',
      title: `Goes to ${names}`,
      sentences: [`All of ${namespace} is on that shard for now, so this does not show whether it would be targeted.`],
    };
  if (reached.length < shards.length)
    return {
      kind: 'targeted',
      title: 'Targeted',
      sentences: [`It goes only to ${names}, of the ${shards.length} shards that hold ${namespace}.`],
    };
  return {
    kind: 'everyShard',
    title: 'Goes to every shard',
    sentences: [`The router asks each of the ${shards.length} shards that hold ${namespace}.`, howToTarget(key)],
  };
}

/** `placement` is that of `namespace`, the collection that the plan reads first. */
export function describeRouting(
  { root, executed }: Plan,
  namespace: string,
  placement: Placement | undefined,
): Routing {
  const reached = shardsOf(root).map(({ detail = '' }) => detail);
  const routing = verdictOn(reached, namespace, placement);
  if (stepsOf(root).some(({ name }) => /lookup|unionWith/i.test(name)))
    routing.sentences.push('Its joins and unions are routed separately, and may read other shards.');
  if (executed && root.returned === undefined)
    routing.sentences.push('The server does not run or measure the stages after the merge.');
  return routing;
}
