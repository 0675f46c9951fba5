import { z } from 'zod';
import type { JobState } from '../jobs/job';
import { id, nothing, title } from './common';
import { call, subscription } from './define';

export const jobContract = {
  /** The newest first. */
  watch: subscription(nothing).emits<JobState[]>(),
  stop: call(z.strictObject({ id })).returns(),
  revealRejects: call(z.strictObject({ id })).returns(),
  /** Asks for something to read. What is written to is asked for by the call that writes it. */
  choose: call(z.strictObject({ kind: z.enum(['file', 'folder']), title })).returns<string | undefined>(),
};
