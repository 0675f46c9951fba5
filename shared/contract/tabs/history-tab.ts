import { z } from 'zod';
import { id } from '../common';

export const historyTab = z.strictObject({
  kind: z.literal('history'),
  id,
  connectionId: id,
  selectedId: id.optional(),
});
export type HistoryTab = z.infer<typeof historyTab>;
