// This file plans the save of an edit. The review shows the plan and the main process runs it, and both call the same
// function.
import type { BsonNode } from '../bson/node';
import { sameNode } from '../bson/splice';
import { SextantError } from '../errors';
import { limits } from '../limits';
import { formatBytes } from '../quantities';
import { asSaved, checkProtected, type Conventions } from './conventions';
import { mergeEdit, type Conflict, type Edit } from './merge';
import { planEdit, type EditPlan } from './plan';

export interface SaveRules {
  conventions: Conventions;
  shardKey: readonly string[];
}

export type SavePlan =
  | { kind: 'nothing' }
  /** If `conflicts` is empty, the version field is what has changed. */
  | { kind: 'conflict'; conflicts: Conflict[] }
  | ({ kind: 'update'; after: BsonNode } & EditPlan);

const LARGEST_DOCUMENT = limits.documentBytes - 16 * 1024;

export function checkSize(document: BsonNode): void {
  if (document.byteLength <= LARGEST_DOCUMENT) return;
  throw new SextantError(
    'DocumentTooLarge',
    `The document would be ${formatBytes(document.byteLength)}, and MongoDB stores at most 16 MiB.`,
  );
}

/** Refuses an edit that no server would take, or that the collection's conventions forbid. */
export function checkEdit({ base, mine }: Edit, conventions: Conventions): void {
  if (!sameNode(base.field('_id'), mine.field('_id'))) {
    throw new SextantError('IdChanged', 'The _id of a document cannot change.', {
      hint: 'Clone the document with the new _id, then delete this one.',
      fields: [{ path: ['_id'], problem: 'cannot change' }],
    });
  }
  checkProtected(conventions, base, mine);
  checkSize(mine);
}

/**
 * Makes the same changes to a newer version of the whole document. Returns undefined if the user must decide something.
 */
export function carryEdit(edit: Edit, stored: BsonNode, conventions: Conventions): Edit | undefined {
  const { merged, conflicts } = mergeEdit(edit, stored);
  return conflicts.length > 0 || versionMoved(edit.base, stored, conventions)
    ? undefined
    : { base: stored, mine: merged };
}

/** Says whether `stored` has all that the edit set, whatever else has happened to it. */
export function hasEdit(stored: BsonNode | undefined, edit: Edit): boolean {
  if (!stored) return false;
  const { merged, conflicts } = mergeEdit(edit, stored);
  return conflicts.length === 0 && sameNode(merged, stored);
}

function versionMoved(base: BsonNode, stored: BsonNode, { version }: Conventions): boolean {
  const path = version?.split('.');
  const seen = path && base.at(path);
  return seen !== undefined && !sameNode(seen, stored.at(path ?? []));
}

export function planSave(edit: Edit, stored: BsonNode, { conventions, shardKey }: SaveRules, now: number): SavePlan {
  checkEdit(edit, conventions);
  const { merged, conflicts } = mergeEdit(edit, stored);
  if (conflicts.length > 0) return { kind: 'conflict', conflicts };
  if (sameNode(merged, stored)) return { kind: 'nothing' };
  if (versionMoved(edit.base, stored, conventions)) return { kind: 'conflict', conflicts };
  checkProtected(conventions, stored, merged);
  const after = asSaved(merged, conventions, now);
  checkSize(after);
  const plan = planEdit(stored, after, shardKey);
  return plan ? { kind: 'update', after, ...plan } : { kind: 'nothing' };
}
