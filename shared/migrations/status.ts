// This file works out each version's state from a folder and a database's records, and decides what may be run.
import { SextantError } from '../errors';

export const DEFAULT_GROUP = 'default';

export type Direction = 'up' | 'down';

/** The files of one version. Commands are in shell syntax. */
export interface MigrationFiles {
  version: string;
  name: string;
  /** The start of the files' names, with any leading zeros. */
  stem: string;
  checksum: string;
  up: string[];
  /** This is undefined if the .down.json is absent or empty. The version then has no rollback. */
  down?: string[];
}

export interface MigrationRecord {
  version: string;
  name: string;
  batch: number;
  checksum: string;
  /** This is set before the first command and cleared after the last, so a crash leaves it set. */
  dirty: boolean;
  direction: Direction;
  /** The number of commands that had succeeded. */
  completed: number;
  error?: string;
  appliedAt: number;
}

export interface Migration {
  version: string;
  name: string;
  /** A foreign version has been run by another tool, and Sextant has no record of it. */
  state: 'pending' | 'applied' | 'edited' | 'missing' | 'dirty' | 'foreign';
  files?: MigrationFiles;
  record?: MigrationRecord;
}

export function compareVersions(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);
}

export function labelOf({
  version,
  name,
  files,
  stem = files?.stem,
}: Pick<Migration, 'version' | 'name' | 'files'> & { stem?: string }): string {
  return stem ?? `${version}_${name}`;
}

export function mergeStatus(folder: readonly MigrationFiles[], records: readonly MigrationRecord[]): Migration[] {
  const versions = [...new Set([...folder, ...records].map(({ version }) => version))].sort(compareVersions);
  return versions.map((version) => {
    const files = folder.find((one) => one.version === version);
    const record = records.find((one) => one.version === version);
    const state = !record
      ? 'pending'
      : record.dirty
        ? 'dirty'
        : !files
          ? 'missing'
          : files.checksum === record.checksum
            ? 'applied'
            : 'edited';
    return { version, name: files?.name ?? record?.name ?? '', state, files, record };
  });
}

/** Says why a version needs the user's attention, if it does. */
export function whyNeedsAttention(migration: Migration): string | undefined {
  const { state, record } = migration;
  if (state === 'edited') return `${labelOf(migration)} has been edited since it was applied.`;
  if (state === 'missing') return `${labelOf(migration)} was applied, but its file is not in the folder.`;
  if (state !== 'dirty' || !record) return undefined;
  return `${labelOf(migration)} is dirty: going ${record.direction}, it stopped at command ${record.completed + 1} (${record.error ?? 'its runner has not reported back'}).`;
}

export function lastBatch(migrations: readonly Pick<Migration, 'record'>[]): number {
  return Math.max(0, ...migrations.map(({ record }) => record?.batch ?? 0));
}

/** Returns every pending version in order, or the last batch in reverse. Throws if they cannot be run safely. */
export function planRun(migrations: readonly Migration[], direction: Direction): MigrationFiles[] {
  const last = lastBatch(migrations);
  const chosen =
    direction === 'up'
      ? migrations.filter(({ state }) => state === 'pending')
      : migrations.filter(({ record }) => record?.batch === last).reverse();
  const blocking =
    migrations.find(({ state }) => state === 'dirty' || state === 'edited') ??
    chosen.find(({ state }) => state === 'missing');
  if (blocking)
    throw new SextantError('MigrationBlocked', whyNeedsAttention(blocking) ?? '', {
      hint: `${blocking.state === 'dirty' ? 'Finish or undo it by hand, then' : 'Put the file back as it was, or'} mark the version as applied or as pending.`,
    });
  const oneWay = direction === 'down' && chosen.find(({ files }) => !files?.down);
  if (oneWay)
    throw new SextantError(
      'MigrationBlocked',
      `${labelOf(oneWay)} has no .down.json, or an empty one, so its batch cannot be rolled back.`,
    );
  return chosen.flatMap(({ files }) => files ?? []);
}

/** Returns a text that changes whenever the plan's versions or any of their commands do. */
export function planFingerprint(plan: readonly MigrationFiles[], direction: Direction): string {
  return JSON.stringify(plan.map((files) => [files.version, files[direction]]));
}
