// A command that goes to several shards can fail on some and succeed on others.
import { MongoServerError } from 'mongodb';

export interface ShardReply {
  /** The name of the shard's replica set. */
  shard: string;
  ok: number;
  codeName?: string;
  numIndexesBefore?: number;
  numIndexesAfter?: number;
}

/** A router's refusal holds each shard's own reply. Any other error has none. */
export function shardRepliesIn(error: unknown): ShardReply[] {
  if (!(error instanceof MongoServerError)) return [];
  const byAddress = (error.errorResponse.raw ?? {}) as Record<string, ShardReply>;
  return Object.entries(byAddress).map(([address, reply]) => ({ ...reply, shard: address.replace(/\/.*/, '') }));
}

/** A router reports a failure when it has dropped an index that only some of the shards had. */
export function droppedWhereItWas(error: unknown): boolean {
  const replies = shardRepliesIn(error);
  return replies.some(({ ok }) => ok) && replies.every(({ ok, codeName }) => ok || codeName === 'IndexNotFound');
}
