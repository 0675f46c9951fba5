import { z } from 'zod';
import type { JobState } from '../jobs/job';
import { id, nothing, title } from './common';
import { call, subscription } from './define';

export const jobsContract = {
  /** Emits all jobs, newest first. */
  watch: subscription(nothing).emits<JobState[]>(),
  /** Asks a job to stop at its next checkpoint. A job that has already ended is left as it is. */
  stop: call(z.strictObject({ id })).returns(),
  revealRejects: call(z.strictObject({ id })).returns(),
  /** Asks the user for a file or folder to read. A call that writes a file asks for its own destination. */
  choose: call(z.strictObject({ kind: z.enum(['file', 'folder']), title })).returns<string | undefined>(),
};
