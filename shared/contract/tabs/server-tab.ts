import { z } from 'zod';
import { changesDraft } from '../change-streams';
import { id } from '../common';

export const serverTab = z.strictObject({
  kind: z.literal('server'),
  id,
  connectionId: id,
  page: z.enum(['operations', 'changes']),
  changes: changesDraft.optional(),
});
export type ServerTab = z.infer<typeof serverTab>;
