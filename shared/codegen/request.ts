import { SextantError } from '../errors';
import type { Aggregation } from '../pipeline/compile';
import type { Query } from '../query/compile';

export const languageNames = ['go', 'node', 'typescript', 'python', 'java', 'mongosh'] as const;
export type LanguageName = (typeof languageNames)[number];

export type QueryOrPipeline =
  { query: Query; aggregation?: undefined } | { aggregation: Aggregation; query?: undefined };

export type CodeRequest = QueryOrPipeline & { database: string; collection: string; deadlineMs: number };

/** A snippet expects a connected client; a program makes one from `MONGODB_URI` and prints the results. */
export type CodeForm = 'snippet' | 'program';

export const URI_VARIABLE = 'MONGODB_URI';

export function inexpressible(what: string, driver: string): SextantError {
  return new SextantError('Inexpressible', `${driver} cannot send ${what} without changing it.`, {
    hint: 'Change the value, or export to Go, which can.',
  });
}
