// Taking whole documents from one exact state to another: how inserts, deletes, undo and replay are all made.
import { valueOf } from '../../shared/bson/decode';
import type { BsonNode } from '../../shared/bson/node';
import { sameNode } from '../../shared/bson/splice';
import { hasEmptyTimestamp } from '../../shared/bson/validate';
import { documentOf, intOf, single, stringOf, type BsonDocument, type BsonField } from '../../shared/bson/value';
import { documentIn, type Change } from '../../shared/editing/change';
import { idKey, idLabel, idOf } from '../../shared/editing/identity';
import { withPlainGuards } from '../../shared/editing/plain-guards';
import { planReplacement, wholeFilter, type EditPlan } from '../../shared/editing/plan';
import { SextantError } from '../../shared/errors';
import { StatementError, type Site, type WriteCommand } from './site';

export interface Failure {
  change: Change;
  error: Error;
  stored?: BsonNode;
}

/** A guard should tell "a" from "A". An id that holds text keeps the collection's collation, which its index has. */
function exactly({ facts }: Site, document: BsonNode): BsonField[] {
  const textual = ['string', 'symbol', 'object'].includes(idOf(document).type);
  return facts.collation && !textual ? [['collation', single('locale', stringOf('simple'))]] : [];
}

function guarding({ facts }: Site, filter: BsonDocument): BsonDocument {
  return facts.imitation ? withPlainGuards(filter) : filter;
}

export function updateStatement(site: Site, before: BsonNode, { filter, update }: EditPlan): BsonDocument {
  return documentOf([['q', guarding(site, filter)], ['u', update], ...exactly(site, before)]);
}

function commandName({ before, after }: Change): WriteCommand['name'] {
  return !before ? 'insert' : after ? 'update' : 'delete';
}

function statementFor(site: Site, change: Change): BsonDocument {
  const { before, after } = change;
  const { shardKey } = site.facts;
  if (!before) return valueOf(documentIn(change)) as BsonDocument;
  if (after) return updateStatement(site, before, planReplacement(before, after, shardKey));
  return documentOf([
    ['q', guarding(site, wholeFilter(before, shardKey))],
    ['limit', intOf(1)],
    ...exactly(site, before),
  ]);
}

function mismatch(change: Change, stored: BsonNode | undefined): Failure {
  const error = change.before
    ? new SextantError(
        'DocumentChanged',
        stored ? 'The document has changed since.' : 'The document has been deleted since.',
      )
    : new SextantError('IdTaken', `Another document has the _id ${idLabel(documentIn(change))}.`, {
        fields: [{ path: ['_id'], problem: 'is taken by another document' }],
      });
  return { change, error, stored };
}

/** The changes whose documents are not as `side` says. */
export async function mismatches(site: Site, changes: readonly Change[], side: keyof Change): Promise<Failure[]> {
  const stored = await site.stored(changes.map(documentIn));
  return changes.flatMap((change) => {
    const found = stored.get(idKey(documentIn(change)));
    return sameNode(found, change[side]) ? [] : [mismatch(change, found)];
  });
}

export function without(changes: readonly Change[], failures: readonly Failure[]): Change[] {
  const failed = new Set(failures.map(({ change }) => change));
  return changes.filter((change) => !failed.has(change));
}

/** Thrown in a transaction, which one failure ends. */
export class FailedChange extends Error {
  constructor(readonly failure: Failure) {
    super(failure.error.message, { cause: failure.error });
  }
}

async function sendGroup(site: Site, name: WriteCommand['name'], changes: readonly Change[]): Promise<Failure[]> {
  const refusal = (error: StatementError): Failure => {
    const change = changes[error.index] ?? {};
    return { change, error, stored: change.before };
  };
  const statements = changes.map((change) => statementFor(site, change));
  const keepsEmptyTimestamps = changes.some(({ after }) => after && hasEmptyTimestamp(after.raw));
  const {
    n,
    writeErrors = [],
    resent,
  } = await site.sendUntilAnswered({ name, statements, keepsEmptyTimestamps }).catch((error: unknown) => {
    throw error instanceof StatementError ? new FailedChange(refusal(error)) : error;
  });
  const refused = writeErrors.map((error) => refusal(new StatementError(error)));
  if (!resent && n + refused.length === changes.length) return refused;
  const errors = new Map(refused.map(({ change, error }) => [change, error]));
  const failures = await mismatches(site, changes, 'after').catch((error: unknown) => site.afterWriting(error));
  return failures.map((failure) => ({
    ...failure,
    error: errors.get(failure.change) ?? failure.error,
  }));
}

/** Makes changes whose documents were just seen to be as `before`. Each is guarded by that. */
export async function sendChanges(site: Site, changes: readonly Change[]): Promise<Failure[]> {
  const failures: Failure[] = [];
  // What frees a unique key goes before what takes one.
  for (const name of ['delete', 'update', 'insert'] as const) {
    const group = changes.filter((change) => commandName(change) === name);
    if (group.length > 0) failures.push(...(await sendGroup(site, name, group)));
  }
  return failures;
}
