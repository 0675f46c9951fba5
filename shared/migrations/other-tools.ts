// A ledger is another migration tool's record of what it has applied. This file compares it with Sextant's records.
import { SextantError } from '../errors';
import { compareVersions, type Migration } from './status';

/** golang-migrate keeps one number, and takes every version up to it as applied. */
export interface GolangLedger {
  tool: 'golang-migrate';
  collection: string;
  /** The version is undefined if golang-migrate has applied nothing. */
  version?: string;
  dirty: boolean;
  /** The group has adopted this ledger, so Sextant keeps it up to date. */
  adopted: boolean;
  /** Sextant was the last to write the ledger. */
  ownWrite: boolean;
}

/** migrate-mongo keeps the file name of each script that it has applied. */
export interface ScriptLedger {
  tool: 'migrate-mongo';
  collection: string;
  /** The scripts that the group has not adopted yet. */
  scripts: string[];
}

export type OtherLedger = GolangLedger | ScriptLedger;

/** This stands for the state before the first migration, wherever a version is expected. */
export const NO_VERSION = 'none';

/** This is the collection in which golang-migrate keeps its ledger, unless it is told another. */
export const GOLANG_LEDGER = 'schema_migrations';

export interface Disagreement {
  ledger: OtherLedger;
  message: string;
  /** No migration runs until the disagreement is resolved. If this is false, it is only a warning. */
  blocks: boolean;
  /** The versions that the other tool has run, and Sextant has no record of. */
  foreign: string[];
  /**
   * The versions that the database may be at, by golang-migrate's ledger. If there are several, the user must choose.
   */
  candidates: string[];
}

export interface Adoption {
  applied: Migration[];
  pending: Migration[];
}

function isUpTo(version: string, limit: string): boolean {
  return limit !== NO_VERSION && compareVersions(version, limit) <= 0;
}

export function describeVersion(version: string): string {
  return version === NO_VERSION ? 'no version' : `version ${version}`;
}

/** golang-migrate marks the version that it is heading for, so a dirty 2 is a failed 2.up or a failed 3.down. */
function versionsAround(migrations: readonly Migration[], version: string): string[] {
  const versions = [NO_VERSION, ...migrations.map((migration) => migration.version)];
  const index = versions.indexOf(version);
  return versions.slice(Math.max(0, index - 1), index + 2);
}

function compareWithGolang(migrations: readonly Migration[], ledger: GolangLedger): Disagreement | undefined {
  if (ledger.adopted && ledger.ownWrite) return undefined;
  const { collection, dirty, adopted, version = NO_VERSION } = ledger;
  const recorded = migrations.filter(({ record }) => record).map((migration) => migration.version);
  const own = recorded.at(-1) ?? NO_VERSION;
  const foreign = migrations
    .filter((migration) => !migration.record && isUpTo(migration.version, version))
    .map((migration) => migration.version);
  const blocks = foreign.length > 0 || (adopted ? dirty || own !== version : dirty && own === NO_VERSION);
  const isKnown = version === NO_VERSION || migrations.some((migration) => migration.version === version);
  const found = { ledger, blocks, foreign };
  const says = `golang-migrate has ${describeVersion(version)} on record in ${collection}`;
  // A ledger that was given a name of its own, at a version that this folder lacks, is taken for another service's.
  if (!isKnown && !adopted && own !== NO_VERSION && collection !== GOLANG_LEDGER) return undefined;
  if (!isKnown)
    return blocks ? { ...found, message: `${says}, and this folder has no such version.`, candidates: [] } : undefined;
  if (dirty) {
    const message = `${says}, marked dirty: a run is under way, or stopped part of the way.`;
    return { ...found, message, candidates: versionsAround(migrations, version) };
  }
  if (own !== NO_VERSION && !isUpTo(own, version)) {
    const message = adopted
      ? `${says}, and Sextant has version ${own}. It may have rolled back.`
      : `${says}, and Sextant has version ${own}. golang-migrate would run the later ones again.`;
    return { ...found, message, candidates: adopted ? [version] : [version, own] };
  }
  if (blocks) return { ...found, message: `${says}, which Sextant has no record of.`, candidates: [version] };
  if (adopted) return undefined;
  return { ...found, message: `${says}, and would run again what Sextant applies after it.`, candidates: [version] };
}

/** A script that was rewritten as JSON is known by its number, or by its name. */
function isRewriteOf({ version, name }: Migration, script: string): boolean {
  const [, number, title = ''] = /^0*(\d+)[-_](.*)\.\w+$/.exec(script) ?? [];
  const letters = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  return number === version || letters(title) === letters(name);
}

function compareWithScripts(migrations: readonly Migration[], ledger: ScriptLedger): Disagreement | undefined {
  const foreign = migrations
    .filter((migration) => !migration.record && ledger.scripts.some((script) => isRewriteOf(migration, script)))
    .map(({ version }) => version);
  if (foreign.length === 0) return undefined;
  const which = foreign.length === 1 ? `version ${foreign[0]}` : `${foreign.length} versions of this folder`;
  const message = `migrate-mongo has a script with the number or name of ${which} on record in ${ledger.collection}.`;
  return { ledger, message, blocks: true, foreign, candidates: [] };
}

/** Returns the disagreement to resolve first. One that blocks comes before a warning. */
export function findDisagreement(
  migrations: readonly Migration[],
  ledgers: readonly OtherLedger[],
): Disagreement | undefined {
  if (migrations.length === 0) return undefined;
  const found = ledgers.flatMap(
    (ledger) =>
      (ledger.tool === 'golang-migrate'
        ? compareWithGolang(migrations, ledger)
        : compareWithScripts(migrations, ledger)) ?? [],
  );
  return found.find(({ blocks }) => blocks) ?? found[0];
}

/** Shows what the other tool has run as foreign, and not as pending. */
export function withForeign(migrations: readonly Migration[], disagreement: Disagreement | undefined): Migration[] {
  return migrations.map((migration) =>
    disagreement?.foreign.includes(migration.version) ? { ...migration, state: 'foreign' } : migration,
  );
}

export function canAdopt({ ledger, candidates }: Disagreement): boolean {
  return ledger.tool === 'migrate-mongo' || candidates.length > 0;
}

/** Says what to do about the disagreement, in words that fit both the window and the command line. */
export function adviceOn(disagreement: Disagreement): string {
  const { ledger, candidates } = disagreement;
  const otherwise = `If ${ledger.collection} belongs to another folder, ignore it.`;
  if (!canAdopt(disagreement)) return `Bring the folder up to date. ${otherwise}`;
  if (ledger.tool === 'migrate-mongo') return `Adopt what it has applied, so that nothing runs twice. ${otherwise}`;
  if (ledger.dirty)
    return `Finish or undo that run by hand, then adopt the version that the database is at. ${otherwise}`;
  const which = candidates.length > 1 ? 'the version that the database is at' : describeVersion(candidates[0] ?? '');
  return `Adopt ${which}, so that nothing runs twice. ${otherwise}`;
}

/** `advice` takes the place of the usual hint. */
export function refuseIfBlocked(disagreement: Disagreement | undefined, advice?: string): void {
  if (disagreement?.blocks)
    throw new SextantError('MigrationBlocked', disagreement.message, { hint: advice ?? adviceOn(disagreement) });
}

/** Returns the version that the database is at, if the records leave no doubt. */
export function soleVersion({ ledger, candidates }: Disagreement): string | undefined {
  return ledger.tool === 'golang-migrate' && !ledger.dirty && candidates.length === 1 ? candidates[0] : undefined;
}

/** Returns the version that was asked for, or else the only candidate. Throws if there is none to adopt. */
export function versionToAdopt(
  migrations: readonly Migration[],
  disagreement: Disagreement,
  asked: string | undefined,
): string | undefined {
  const { ledger, candidates, message } = disagreement;
  if (!canAdopt(disagreement)) throw new SextantError('MigrationBlocked', message, { hint: adviceOn(disagreement) });
  if (ledger.tool === 'migrate-mongo') {
    if (asked === undefined) return undefined;
    throw new SextantError('MigrationBlocked', 'migrate-mongo records each script, so there is no version to name.');
  }
  const version = asked ?? soleVersion(disagreement);
  if (version === undefined)
    throw new SextantError('MigrationBlocked', message, {
      hint: `Name the version that the database is at: ${candidates.join(' or ')}.`,
    });
  if (version !== NO_VERSION && !migrations.some((migration) => migration.version === version))
    throw new SextantError('InvalidMigration', `There is no version ${version}.`);
  return version;
}

/**
 * Returns the records that an adoption changes. `adopted` is a version for golang-migrate, and undefined for
 * migrate-mongo.
 */
export function planAdoption(
  migrations: readonly Migration[],
  { foreign }: Disagreement,
  adopted: string | undefined,
): Adoption {
  if (adopted === undefined)
    return { applied: migrations.filter(({ version }) => foreign.includes(version)), pending: [] };
  return {
    applied: migrations.filter(({ version, record }) => !record && isUpTo(version, adopted)),
    pending: migrations.filter(({ version, record }) => record && !isUpTo(version, adopted)),
  };
}
