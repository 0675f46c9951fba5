// These functions take whole documents from one exact state to another. Inserts, deletes, undo and the replay of a
// transaction are all made this way.
import type { MongoServerError } from 'mongodb';
import type { BsonNode } from '../../../shared/bson/node';
import { hasEmptyTimestamp } from '../../../shared/bson/validate';
import type { BsonDocument } from '../../../shared/bson/value';
import { documentIn, type Change } from '../../../shared/editing/change';
import type { DocumentMap } from '../../../shared/editing/document-map';
import { changedShardKey, documentLabel, pathsBesideId } from '../../../shared/editing/identity';
import { SextantError } from '../../../shared/errors';
import { isViolation } from '../errors/violations';
import { statementFor } from './statements';
import { StatementError, type WriteContext, type WriteCommand } from './write-context';

export interface ChangeFailure {
  change: Change;
  error: Error;
  stored?: BsonNode;
}

function commandName({ before, after }: Change): WriteCommand['name'] {
  return !before ? 'insert' : after ? 'update' : 'delete';
}

/** The server changes a shard key only in a transaction, and only with a command of one statement. */
export function movesDocument({ facts }: WriteContext, { before, after }: Change): boolean {
  return before !== undefined && after !== undefined && changedShardKey(before, after, facts.identity).length > 0;
}

/** Says why a change cannot be made to `stored`, which is what stands in the place of its document. */
export function describeMismatch(
  { facts: { identity } }: WriteContext,
  change: Change,
  stored: BsonNode | undefined,
): ChangeFailure {
  if (!change.before) {
    const message = `Another document has the _id ${documentLabel(documentIn(change), identity)}.`;
    const fields = [{ path: ['_id'], problem: 'is taken by another document' }];
    return { change, stored, error: new SextantError('IdTaken', message, { fields }) };
  }
  const gone = pathsBesideId(identity).length > 0 ? 'been deleted, or given another shard key,' : 'been deleted';
  return {
    change,
    stored,
    error: new SextantError('DocumentChanged', `The document has ${stored ? 'changed' : gone} since.`),
  };
}

/** Reads what is stored in the places of both sides of these changes. */
export function storedFor(context: WriteContext, changes: readonly Change[]): Promise<DocumentMap> {
  const destinations = changes.flatMap((change) => (movesDocument(context, change) ? (change.after ?? []) : []));
  return context.stored([...changes.map(documentIn), ...destinations]);
}

/** Returns a failure for each change whose stored document differs from its `side`. */
export async function findMismatches(
  context: WriteContext,
  changes: readonly Change[],
  side: keyof Change,
): Promise<ChangeFailure[]> {
  const stored = await storedFor(context, changes);
  return changes
    .filter((change) => !stored.shows(change, side))
    .map((change) => describeMismatch(context, change, stored.at(change, side)));
}

export function withoutFailed(changes: readonly Change[], failures: readonly ChangeFailure[]): Change[] {
  const failed = new Set(failures.map(({ change }) => change));
  return changes.filter((change) => !failed.has(change));
}

/** In a transaction a failure is thrown as this error, because one failure ends the whole transaction. */
export class FailedChangeError extends Error {
  constructor(readonly failure: ChangeFailure) {
    super(failure.error.message, { cause: failure.error });
  }
}

async function sendStatements(
  context: WriteContext,
  name: WriteCommand['name'],
  changes: readonly Change[],
  statements: BsonDocument[],
): Promise<ChangeFailure[]> {
  const refusal = (error: MongoServerError): ChangeFailure => {
    const change = changes[error instanceof StatementError ? error.index : 0] ?? {};
    return { change, error, stored: change.before };
  };
  const keepsEmptyTimestamps = changes.some(({ after }) => after && hasEmptyTimestamp(after.raw));
  const {
    n,
    writeErrors = [],
    resent,
  } = await context.sendUntilAnswered({ name, statements, keepsEmptyTimestamps }).catch((error: unknown) => {
    // A router fails the whole command when the shard that a document moves to refuses it.
    const isRefusal =
      error instanceof StatementError || (changes.length === 1 && context.inTransaction && isViolation(error));
    throw isRefusal ? new FailedChangeError(refusal(error)) : error;
  });
  const refused = writeErrors.map((error) => refusal(new StatementError(error)));
  if (!resent && n + refused.length === changes.length) return refused;
  const errors = new Map(refused.map(({ change, error }) => [change, error]));
  const failures = await findMismatches(context, changes, 'after').catch((error: unknown) =>
    context.rethrowAfterWriting(error),
  );
  return failures.map((failure) => ({
    ...failure,
    error: errors.get(failure.change) ?? failure.error,
  }));
}

async function sendGroup(
  context: WriteContext,
  name: WriteCommand['name'],
  changes: readonly Change[],
): Promise<ChangeFailure[]> {
  const statements: BsonDocument[] = [];
  const impossible: ChangeFailure[] = [];
  for (const change of changes) {
    try {
      statements.push(statementFor(context.facts, change));
    } catch (error) {
      if (!(error instanceof SextantError)) throw error;
      const failure = { change, error, stored: change.before };
      if (context.inTransaction) throw new FailedChangeError(failure);
      impossible.push(failure);
    }
  }
  if (statements.length === 0) return impossible;
  return [...impossible, ...(await sendStatements(context, name, withoutFailed(changes, impossible), statements))];
}

async function sendMove(context: WriteContext, change: Change): Promise<ChangeFailure[]> {
  try {
    return await context.atomically((inner) => sendGroup(inner, 'update', [change]));
  } catch (error) {
    // The transaction that failed was this one document's alone, unless the caller has one open.
    if (error instanceof FailedChangeError && !context.inTransaction) return [error.failure];
    throw error;
  }
}

/** Makes changes whose documents were just seen to equal their `before`. Each statement is guarded by that state. */
export async function sendChanges(context: WriteContext, changes: readonly Change[]): Promise<ChangeFailure[]> {
  const staying = changes.filter((change) => !movesDocument(context, change));
  const send = (name: WriteCommand['name']): Promise<ChangeFailure[]> =>
    sendGroup(
      context,
      name,
      staying.filter((change) => commandName(change) === name),
    );
  // What frees a unique key goes before what takes one.
  const failures = [...(await send('delete')), ...(await send('update'))];
  for (const change of changes) if (movesDocument(context, change)) failures.push(...(await sendMove(context, change)));
  return [...failures, ...(await send('insert'))];
}
