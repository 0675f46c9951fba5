import { z } from 'zod';
import { isTimeZone } from '../bson/date';
import { legacyUuidOrders } from '../bson/uuid';
import { languageNames } from '../codegen/request';

export const settings = z.strictObject({
  theme: z.enum(['system', 'light', 'dark']),
  timeZone: z.string().max(64).refine(isTimeZone, 'Unknown time zone'),
  legacyUuid: z.enum(['binary', ...legacyUuidOrders]),
  jsonSyntax: z.enum(['shell', 'json']),
  codeLanguage: z.enum(languageNames),
});
export type Settings = z.infer<typeof settings>;
