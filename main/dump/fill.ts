// This file loads documents into a collection that a restore or a copy has just created.
import { fieldOf, textOf } from '../../shared/bson/value';
import { isNotAllowed } from '../core/errors/refusals';
import type { Job } from '../core/jobs/job';
import type { WriteTarget } from '../core/operations/write-permit';
import { load, type Origin } from '../import/load';
import type { CollectionDefinition } from './definition';

/** A stored document may be older than the validator that would now refuse it. */
function needsBypass({ options, type }: CollectionDefinition): boolean {
  const isLenient =
    textOf(fieldOf(options, 'validationLevel')) === 'off' || textOf(fieldOf(options, 'validationAction')) === 'warn';
  return type === 'collection' && fieldOf(options, 'validator') !== undefined && !isLenient;
}

function handledBy({ state: { counts } }: Job): number {
  return (counts.inserted ?? 0) + (counts.rejected ?? 0);
}

/**
 * Bypasses the validator where the account may. `readWrite` may not, so after that refusal the documents are read again
 * from the start, and go through the validator.
 */
export async function fillNewCollection(
  job: Job,
  open: () => Promise<Origin>,
  context: WriteTarget,
  definition: CollectionDefinition | undefined,
): Promise<void> {
  const insert = async (bypassValidation: boolean): Promise<void> =>
    load(job, await open(), { ...context, mode: 'insert', key: [], bypassValidation });
  if (!definition || !needsBypass(definition)) return insert(false);
  const handled = handledBy(job);
  const rejected = job.state.counts.rejected ?? 0;
  try {
    return await insert(true);
  } catch (error) {
    if (!isNotAllowed(error) || handledBy(job) > handled) throw error;
  }
  await insert(false);
  if ((job.state.counts.rejected ?? 0) > rejected)
    job.note(
      `This account may not bypass the validator of ${context.target.collection}, so documents that fail it are rejected. The bypassDocumentValidation privilege, which dbAdmin has, would let them in.`,
    );
}
