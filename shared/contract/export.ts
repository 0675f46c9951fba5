import { z } from 'zod';
import { exportFormats } from '../export/options';
import { target } from './common';
import { call } from './define';
import { wireQueryOrPipeline } from './pipeline';

const options = z.strictObject({
  format: z.enum(exportFormats),
  plain: z.boolean().optional(),
  delimiter: z.enum([',', ';']).optional(),
  bom: z.boolean().optional(),
});

export const exportContract = {
  /** Asks the user where to write, and returns the job's id, or undefined if the user cancels. */
  start: call(z.strictObject({ target, subject: wireQueryOrPipeline, options, gzip: z.boolean() })).returns<
    string | undefined
  >(),
};
