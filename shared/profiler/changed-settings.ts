// This file tracks what Sextant has changed in the profiler of one server process, and how to put it back. A level
// belongs to a database, but the threshold belongs to the process, so its databases share it.
import { z } from 'zod';

export interface ProfileLevel {
  level: number;
  slowMs: number;
}

const changedValue = z.strictObject({
  /** The value from before Sextant's first change. */
  found: z.number(),
  /** The value that Sextant has set. While a change is unconfirmed, the one before it is here too. */
  set: z.array(z.number()),
});
type ChangedValue = z.infer<typeof changedValue>;

const changedDatabase = z.strictObject({
  connectionId: z.string(),
  /** The member's address, as that connection knows it. */
  address: z.string(),
  database: z.string(),
  level: changedValue,
  /** The threshold that was asked for with this level. */
  slowMs: z.number(),
});
export type ChangedDatabase = z.infer<typeof changedDatabase>;
export type ProfiledPlace = Pick<ChangedDatabase, 'connectionId' | 'address' | 'database'>;

export const changedSettings = z.strictObject({
  slowMs: changedValue,
  /** The changed databases, in the order of their last changes. */
  databases: z.array(changedDatabase),
});
export type ChangedSettings = z.infer<typeof changedSettings>;

/** A value that is not the one that Sextant set is someone else's choice, and becomes the one to go back to. */
function pendingChange(earlier: ChangedValue | undefined, current: number, wanted: number): ChangedValue {
  return { found: earlier?.set.includes(current) ? earlier.found : current, set: [current, wanted] };
}

function entryOf(settings: ChangedSettings | undefined, database: string): ChangedDatabase | undefined {
  return settings?.databases.find((entry) => entry.database === database);
}

function othersThan(settings: ChangedSettings | undefined, database: string): ChangedDatabase[] {
  return settings?.databases.filter((entry) => entry.database !== database) ?? [];
}

/**
 * Returns the record that must be on disk before the command is sent. It holds whether or not the command takes effect.
 */
export function beforeChange(
  settings: ChangedSettings | undefined,
  place: ProfiledPlace,
  current: ProfileLevel,
  wanted: ProfileLevel,
): ChangedSettings {
  const level = pendingChange(entryOf(settings, place.database)?.level, current.level, wanted.level);
  return {
    slowMs: pendingChange(settings?.slowMs, current.slowMs, wanted.slowMs),
    databases: [...othersThan(settings, place.database), { ...place, level, slowMs: wanted.slowMs }],
  };
}

/** Returns what is left to put back once the server has confirmed the change. */
export function afterChange(
  settings: ChangedSettings,
  database: string,
  applied: ProfileLevel,
): ChangedSettings | undefined {
  const confirmed: ChangedSettings = {
    slowMs: { ...settings.slowMs, set: [applied.slowMs] },
    databases: settings.databases.map((entry) =>
      entry.database === database ? { ...entry, level: { ...entry.level, set: [applied.level] } } : entry,
    ),
  };
  return sameLevel(settingsToRestore(confirmed, database, applied), applied)
    ? withoutDatabase(confirmed, database)
    : confirmed;
}

/**
 * Returns the settings that restore a database. The threshold goes back to that of the last other database that is
 * still changed, if there is one. A value that someone else has set since stays.
 */
export function settingsToRestore(settings: ChangedSettings, database: string, current: ProfileLevel): ProfileLevel {
  const level = entryOf(settings, database)?.level;
  const slowMs = othersThan(settings, database).at(-1)?.slowMs ?? settings.slowMs.found;
  return {
    level: level?.set.includes(current.level) ? level.found : current.level,
    slowMs: settings.slowMs.set.includes(current.slowMs) ? slowMs : current.slowMs,
  };
}

export function wasSetByOthers(settings: ChangedSettings, database: string, current: ProfileLevel): boolean {
  const isForeign = ({ found, set }: ChangedValue, value: number): boolean => value !== found && !set.includes(value);
  const level = entryOf(settings, database)?.level;
  return isForeign(settings.slowMs, current.slowMs) || (level !== undefined && isForeign(level, current.level));
}

/** The user keeps a database as they set it, so its threshold becomes the one for the others to go back to. */
export function afterKeeping(settings: ChangedSettings, database: string): ChangedSettings | undefined {
  const found = entryOf(settings, database)?.slowMs ?? settings.slowMs.found;
  return withoutDatabase({ ...settings, slowMs: { ...settings.slowMs, found } }, database);
}

export function withoutDatabase(settings: ChangedSettings, database: string): ChangedSettings | undefined {
  const databases = othersThan(settings, database);
  return databases.length > 0 ? { ...settings, databases } : undefined;
}

export function sameLevel(a: ProfileLevel, b: ProfileLevel): boolean {
  return a.level === b.level && a.slowMs === b.slowMs;
}
