// Work on a journal entry, whether it makes the write, finishes it or undoes it, is a job like any other.
import { SextantError } from '../../../shared/errors';
import type { Connections } from '../connections/connections';
import type { Job } from '../jobs/job';
import type { Jobs } from '../jobs/jobs';
import type { JournalEntry } from '../journal/journal-entry';
import type { WritePermit } from '../operations/write-permit';
import { locateCollection } from '../write-context/locate-collection';
import { WriteContext } from '../write-context/write-context';

/** Runs `work` as the entry's only job. The job's title is `verb`, followed by the entry's summary. */
export function runOnEntry<T>(
  jobs: Jobs,
  journalEntry: JournalEntry,
  { verb, jobId }: { verb: string; jobId?: string },
  work: (job: Job) => Promise<T>,
): Promise<T> {
  if (journalEntry.busy) throw new SextantError('Busy', 'This write is still running, or being undone.');
  const { id, summary, target } = journalEntry.entry;
  const header = { id: jobId, title: `${verb} ${summary}`, connectionIds: [target.connectionId], journalEntryId: id };
  return journalEntry.whileBusy(() => jobs.run(header, work));
}

/** Finds the collection of an earlier write, and notes its new name if it has been renamed. */
export async function reopenCollection(
  connections: Connections,
  journalEntry: JournalEntry,
  permit?: WritePermit,
): Promise<WriteContext> {
  const { entry } = journalEntry;
  const { connectionId } = entry.target;
  // What another server holds says nothing about the write, and must not be changed to undo it.
  if (entry.hosts !== connections.hostsOf(connectionId))
    throw new SextantError(
      'OtherServer',
      `This write went to ${entry.hosts}, and the connection has since been changed to other hosts.`,
    );
  const driver = connections.driver(connectionId);
  const target = await locateCollection(driver, entry);
  if (target.collection !== entry.target.collection) journalEntry.updateInBackground({ target });
  return WriteContext.open(driver, target, permit);
}
