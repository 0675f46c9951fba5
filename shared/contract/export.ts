import { z } from 'zod';
import { exportFormats } from '../export/options';
import { target } from './common';
import { call } from './define';
import { subject } from './pipeline';

const options = z.strictObject({
  format: z.enum(exportFormats),
  plain: z.boolean().optional(),
  delimiter: z.enum([',', ';']).optional(),
  bom: z.boolean().optional(),
});

export const exportContract = {
  /** Asks where to. Nothing if that is cancelled. */
  start: call(z.strictObject({ target, subject, options, gzip: z.boolean() })).returns<string | undefined>(),
};
