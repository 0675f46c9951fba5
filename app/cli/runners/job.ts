// This file runs a job in a terminal. Progress and notes go to standard error, and the outcome to standard output.
import { Job, type Work } from '../../../main/core/jobs/job';
import { onStopRequests } from '../../../main/core/platform/stop-signals';
import { errorText } from '../../../shared/errors';
import { describeCounts, describeOutcome } from '../../../shared/jobs/job';
import { CLEAR_LINE, INTERRUPTED, printable, printNote } from '../terminal';

const REDRAW_MS = 200;

/** Returns the exit code. The first Ctrl-C stops the job in good order, and the second ends the process. */
export async function runJob(work: Work): Promise<number> {
  const job = new Job({ title: '', connectionIds: [] }, work);
  const stop = (): void => {
    printNote('Stopping. Press Ctrl-C again to quit at once.');
    void job.stop();
  };
  onStopRequests(stop, () => process.exit(INTERRUPTED));
  let said = 0;
  job.changed.listen(() => {
    job.state.notes.slice(said).forEach(printNote);
    said = job.state.notes.length;
  });
  const drawing = setInterval(() => {
    const { progress, step } = job.state;
    const line = [progress !== undefined && `${Math.floor(progress * 100)}%`, step, describeCounts(job.state)]
      .filter(Boolean)
      .join('  ');
    if (process.stderr.isTTY)
      process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
  }, REDRAW_MS);
  const state = await job.finished;
  clearInterval(drawing);
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  for (const { place, cause } of state.rejects) printNote(`${place}: ${cause}`);
  for (const file of state.rejectFiles) printNote(`What was rejected is in ${file}`);
  if (state.error) printNote(errorText(state.error));
  process.stdout.write(`${describeOutcome(state)}\n`);
  if (state.state === 'stopped') return INTERRUPTED;
  return state.state === 'done' && !state.counts.rejected ? 0 : 1;
}
