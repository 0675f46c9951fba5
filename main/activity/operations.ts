import { valueAt } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { numberOf, textOf, type BsonValue } from '../../shared/bson/value';
import type { Activity, RunningOperation } from '../../shared/contract/activity';
import { SextantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { shellCommand } from '../../shared/profiler/command';
import { commandOf, factsOf } from '../../shared/profiler/entry';
import { parseNamespace } from '../../shared/query/target';
import { clip } from '../../shared/syntax/preview';
import type { Members } from '../connections/members';
import type { Driver } from '../operations/driver';
import { operate } from '../operations/operation';
import { RAW_BATCHES, readOnce } from '../operations/raw';
import { ifAllowed, isRefusal } from '../operations/refusals';

const COMMENT = 'sextant activity';

function describe(node: BsonNode, member: string): RunningOperation {
  const at = (...path: string[]): BsonValue | undefined => valueAt(node, ...path);
  const is = (...path: string[]): boolean => node.at(path)?.raw[0] === 1;
  const origin = at('cursor', 'originatingCommand');
  const command = origin?.type === 'object' ? origin : commandOf(node);
  const { name, namespace, plan, application } = factsOf(node, command);
  const client = textOf(at('client') ?? at('client_s'));
  return {
    member,
    opid: textOf(at('opid')) ?? numberOf(at('opid')) ?? 0,
    name: name || (textOf(at('desc')) ?? ''),
    namespace,
    ms: (numberOf(at('microsecs_running')) ?? 0) / 1000,
    plan,
    application,
    client,
    waiting: is('waitingForLock') || is('waitingForFlowControl'),
    killing: is('killPending'),
    background:
      (!client && name !== 'createIndexes') || /^(hello|ismaster|replSet.*)$/i.test(name) || is('cursor', 'awaitData'),
    command:
      command.fields.length > 0
        ? clip(shellCommand(parseNamespace(namespace)?.collection ?? '', command), limits.summaryChars)
        : '',
    message: textOf(at('msg')),
  };
}

async function operationsOf(driver: Driver, signal: AbortSignal): Promise<{ nodes: BsonNode[]; onlyOwn: boolean }> {
  const list = (allUsers: boolean): Promise<BsonNode[]> =>
    operate(driver, { signal, comment: COMMENT, deadlineMs: limits.countDeadlineMs }, async ({ db, options }) => {
      const stages = [
        // An index build is listed only among the idle.
        { $currentOp: { allUsers, idleConnections: true } },
        { $match: { active: true, 'command.comment': { $ne: COMMENT } } },
        { $sort: { microsecs_running: -1 } },
        { $limit: limits.inspectorRows },
      ];
      return BsonNode.sequence(
        await readOnce(
          db('admin').aggregate(stages, { ...options, ...RAW_BATCHES, batchSize: limits.inspectorRows + 1 }),
        ),
      );
    });
  const all = await ifAllowed(list(true)).catch((error: unknown) => {
    throw isRefusal(error, 'FailedToParse', 'CommandNotSupported')
      ? new SextantError('Unsupported', 'This server does not list its operations.')
      : error;
  });
  return { nodes: all ?? (await list(false)), onlyOwn: !all };
}

export async function listOperations(members: Members, signal: AbortSignal): Promise<Activity> {
  // One mongos answers for every shard.
  const answers = await members.each((driver) => operationsOf(driver, signal), members.sharded ? 1 : Infinity);
  const notes = answers.flatMap(({ address, error, value }) =>
    error
      ? `${address}: ${error.message}`
      : value?.onlyOwn
        ? 'This account lacks the inprog privilege, so it sees only its own operations.'
        : [],
  );
  return {
    operations: answers
      .flatMap(({ address, value }) => value?.nodes.map((node) => describe(node, address)) ?? [])
      .sort((a, b) => b.ms - a.ms),
    notes: [...new Set(notes)],
    error: answers.every(({ error }) => error) ? answers[0]?.error : undefined,
  };
}
