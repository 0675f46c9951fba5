import { z } from 'zod';
import type { Disagreement } from '../migrations/other-tools';
import type { Migration } from '../migrations/status';
import { consent, databaseTarget, draftText, filePath, title } from './common';
import { call } from './define';

export interface MigrationStatus {
  migrations: Migration[];
  /** The runner that holds the lock. */
  lockedBy?: string;
  /** How another tool's ledger differs from Sextant's records. */
  disagreement?: Disagreement;
  /** Names the format of the folder's migrations that Sextant does not run. */
  otherFormats?: string;
}

const place = z.strictObject({ target: databaseTarget, dir: filePath, group: title });

export type MigrationPlace = z.infer<typeof place>;

export const migrationsContract = {
  status: call(place).returns<MigrationStatus>(),
  run: call(place.extend({ direction: z.enum(['up', 'down']), previewed: draftText, consent })).returns<string>(),
  mark: call(
    place.extend({ version: z.string().max(30), as: z.enum(['applied', 'pending']), consent }),
  ).returns<string>(),
  /** Resolves a disagreement with another tool. `previewed` is the disagreement's message. */
  resolveDisagreement: call(
    place.extend({
      decision: z.enum(['adopt', 'ignore']),
      version: z.string().max(30).optional(),
      previewed: draftText,
      consent,
    }),
  ).returns<string>(),
};
