// This file names a dump's files as mongodump does, with more escapes where Windows or macOS could not hold its names.
import { createHash } from 'node:crypto';
import { isDeviceName, safeName } from '../../shared/file-names';

/** With `.metadata.json.gz`, a stem of this length makes the 255 bytes that disks allow. */
const LONGEST_STEM = 238;
const KEPT_OF_LONG_STEM = 208;
/** This is an escaped `$`, which no collection's name has. */
const HASH_MARK = '%24';

function escapeCharacter(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

/** Escapes a name as in a URL's query. `caseless` escapes capitals too. */
function escapeName(name: string, caseless: boolean): string {
  const escaped = encodeURIComponent(name)
    .replace(/[!'()*]/g, escapeCharacter)
    .replace(/%..|[A-Z]/g, (found) => (caseless && found.length === 1 ? escapeCharacter(found) : found))
    .replaceAll('%20', '+');
  // The last two cases would be taken for files that macOS and mongodump put in a dump.
  const isReserved = isDeviceName(escaped) || escaped.startsWith('._') || escaped === 'oplog';
  return isReserved ? escaped.replace(/^./, escapeCharacter) : escaped;
}

/**
 * Returns a collection's file name without its extension. A long one ends in a hash, and only the metadata has the
 * whole name. With `caseless` it differs from every other stem even on a disk that ignores case.
 */
export function fileStem(collection: string, caseless: boolean = false): string {
  const escaped = escapeName(collection, caseless);
  if (escaped.length <= LONGEST_STEM) return escaped;
  return escaped.slice(0, KEPT_OF_LONG_STEM) + HASH_MARK + createHash('sha1').update(collection).digest('base64url');
}

/** Returns the function that gives each of these collections a stem of its own. */
export function stemsAmong(collections: readonly string[]): (collection: string) => string {
  const counts = new Map<string, number>();
  const folded = (collection: string): string => fileStem(collection).toLowerCase();
  for (const collection of collections) counts.set(folded(collection), (counts.get(folded(collection)) ?? 0) + 1);
  return (collection) => fileStem(collection, (counts.get(folded(collection)) ?? 0) > 1);
}

/** Returns the collection's name, or undefined for a stem that has been shortened. */
export function nameOfStem(stem: string): string | undefined {
  if (stem.length === LONGEST_STEM && stem.includes(HASH_MARK)) return undefined;
  try {
    return decodeURIComponent(stem.replaceAll('+', ' '));
  } catch {
    return stem;
  }
}

/** mongorestore takes the folder's name for the database's as it stands, so it is escaped only where it must be. */
export function folderName(database: string): string {
  return safeName(database) === database ? database : fileStem(database);
}
