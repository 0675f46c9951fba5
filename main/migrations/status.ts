// This file combines a folder of migrations with the database's records of them.
import type { MigrationStatus } from '../../shared/contract/migrations';
import {
  findDisagreement,
  withForeign,
  type Disagreement,
  type OtherLedger,
} from '../../shared/migrations/other-tools';
import { mergeStatus, type Migration, type MigrationFiles } from '../../shared/migrations/status';
import { readMigrations } from './folder';
import { readRecords, type MigrationGroup } from './ledger';
import { describeLockHolder } from './lock';
import { readOtherLedgers } from './other-ledgers';

export interface MigrationState {
  migrations: Migration[];
  ledgers: OtherLedger[];
  disagreement?: Disagreement;
}

export async function readMigrationState(
  context: MigrationGroup,
  folder: readonly MigrationFiles[],
  signal: AbortSignal,
): Promise<MigrationState> {
  const migrations = mergeStatus(folder, await readRecords(context, signal));
  const ledgers = await readOtherLedgers(context, signal);
  const disagreement = findDisagreement(migrations, ledgers);
  return { migrations: withForeign(migrations, disagreement), ledgers, disagreement };
}

export async function migrationStatus(
  context: MigrationGroup,
  dir: string,
  signal: AbortSignal,
): Promise<MigrationStatus> {
  const { versions, otherFormats } = await readMigrations(dir);
  const { migrations, disagreement } = await readMigrationState(context, versions, signal);
  return { migrations, disagreement, otherFormats, lockedBy: await describeLockHolder(context, signal) };
}
