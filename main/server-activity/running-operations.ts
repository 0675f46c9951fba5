import { toBase64 } from '../../shared/bson/bytes';
import { valueAt } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { numberOf, textOf, type BsonValue } from '../../shared/bson/value';
import type { Activity } from '../../shared/contract/server-activity';
import { limits } from '../../shared/limits';
import { firstStage, shellCommand } from '../../shared/profiler/command';
import { commandOf, profileFactsOf } from '../../shared/profiler/entry';
import { parseNamespace } from '../../shared/query/target';
import { joinShardParts, type OperationPart } from '../../shared/server-activity/shards';
import { clip } from '../../shared/syntax/preview';
import type { Driver } from '../core/client/driver';
import type { MemberClients } from '../core/connections/member-clients';
import { LIVE_COMMENTS } from '../core/operations/live-comments';
import { operate } from '../core/operations/operation';
import { RAW_BATCHES, readOnce } from '../core/operations/raw-batches';
import { currentOperations, type CurrentOperations } from './current-op-command';

function describe(node: BsonNode, member: string): OperationPart {
  const at = (...path: string[]): BsonValue | undefined => valueAt(node, ...path);
  const is = (...path: string[]): boolean => node.at(path)?.raw[0] === 1;
  const origin = at('cursor', 'originatingCommand');
  const command = origin?.type === 'object' ? origin : commandOf(node);
  const { name, namespace, plan, application } = profileFactsOf(node, command);
  const opid = textOf(at('opid')) ?? numberOf(at('opid')) ?? 0;
  const shard = textOf(at('shard'));
  const peer = textOf(at('client') ?? at('client_s'));
  // A shard's peer is the router, which may pass on the address of its own client.
  const client = shard ? textOf(at('clientMetadata', 'mongos', 'client')) : peer;
  // A session runs one operation at a time, and so does a connection.
  const session = node.at(['lsid', 'id']);
  const sharedByParts = shard && (session ? toBase64(session.raw) : client);
  return {
    internal:
      firstStage(command) === '$mergeCursors' || /^(_|$)/.test(name) || /^(admin|config|local)\b/.test(namespace),
    operation: {
      key: `${member} ${sharedByParts ?? opid}`,
      member,
      opid,
      shards: shard ? [shard] : [],
      name: name || (textOf(at('desc')) ?? ''),
      namespace,
      ms: (numberOf(at('microsecs_running')) ?? 0) / 1000,
      plan,
      application,
      client,
      waiting: is('waitingForLock') || is('waitingForFlowControl'),
      killing: is('killPending'),
      background:
        (!peer && name !== 'createIndexes') || /^(hello|ismaster|replSet.*)$/i.test(name) || is('cursor', 'awaitData'),
      command:
        command.fields.length > 0
          ? clip(shellCommand(parseNamespace(namespace)?.collection ?? '', command), limits.summaryChars)
          : '',
      message: textOf(at('msg')),
    },
  };
}

function operationsOf(driver: Driver, signal: AbortSignal): Promise<CurrentOperations<BsonNode[]>> {
  const comment = LIVE_COMMENTS.activity;
  return currentOperations(driver, (whose) =>
    operate(driver, { signal, comment, deadlineMs: limits.countDeadlineMs }, async ({ db, options }) => {
      const others = { 'command.comment': { $ne: comment }, 'cursor.originatingCommand.comment': { $ne: comment } };
      const stages = [
        // The server lists an index build only if idle connections are asked for too.
        { $currentOp: { ...whose, idleConnections: true } },
        { $match: { active: true, ...others } },
        { $sort: { microsecs_running: -1 } },
        { $limit: limits.inspectorRows },
      ];
      return BsonNode.sequence(
        await readOnce(
          db('admin').aggregate(stages, { ...options, ...RAW_BATCHES, batchSize: limits.inspectorRows + 1 }),
        ),
      );
    }),
  );
}

export async function listOperations(members: MemberClients, signal: AbortSignal): Promise<Activity> {
  // One mongos answers for every shard.
  const answers = await members.each((driver) => operationsOf(driver, signal), members.sharded ? 1 : Infinity);
  const notes = answers.flatMap(({ address, error, value }) =>
    error ? `${address}: ${error.message}` : (value?.onlyOwn ?? []),
  );
  return {
    operations: joinShardParts(
      answers.flatMap(({ address, value: found }) => found?.value.map((node) => describe(node, address)) ?? []),
    ),
    notes: [...new Set(notes)],
    error: answers.every(({ error }) => error) ? answers[0]?.error : undefined,
  };
}
