// This file finds the ledgers of other migration tools, and remembers which of them a group has adopted or ignores.
import type { Document } from 'mongodb';
import { GOLANG_LEDGER, type OtherLedger } from '../../shared/migrations/other-tools';
import { ifAllowed } from '../core/errors/refusals';
import { listCollections } from '../core/metadata/list-names';
import { operate, type Scope } from '../core/operations/operation';
import { GOLANG_LOCKS, readGolangRecord } from './golang-migrate';
import { writeDurably, LEDGER, type MigrationContext, type MigrationGroup } from './ledger';
import { LOCKS } from './lock';

const DEFAULT_NAMES = [GOLANG_LEDGER, 'changelog'];
/** Both tools let their collection be renamed, so collections with such names are looked into as well. */
const LIKELY_NAME = /migrat|change_?log|schema_?version/i;
const MOST_LIKELY_NAMES = 20;

/** A decision is stored among the records of versions. It has no `group` field, so it is never read as one of them. */
interface Decision {
  _id: { group: string; ledger: string };
  decision: 'adopted' | 'ignored';
  tool: OtherLedger['tool'];
  /** The scripts of migrate-mongo that have been adopted. */
  scripts?: string[];
}

async function readLedger(
  { db, options }: Scope,
  { target, group }: MigrationGroup,
  collection: string,
  own: Decision | undefined,
): Promise<OtherLedger | undefined> {
  const stored = db(target.database).collection(collection);
  const first: Document | null = await stored.findOne({}, { ...options, useBigInt64: true });
  const adopted = own?.decision === 'adopted';
  const golang = first && readGolangRecord(first, group);
  if (golang) return { tool: 'golang-migrate', collection, adopted, ...golang };
  if (adopted && own.tool === 'golang-migrate')
    return { tool: 'golang-migrate', collection, adopted, dirty: false, ownWrite: false };
  if (typeof first?.fileName !== 'string' || first.appliedAt === undefined) return undefined;
  const entries = await stored.find({}, { ...options, projection: { fileName: 1 } }).toArray();
  const scripts = entries.map(({ fileName }) => String(fileName)).filter((name) => !own?.scripts?.includes(name));
  return { tool: 'migrate-mongo', collection, scripts };
}

/** Leaves out the ledgers that the group ignores, and those of golang-migrate that another group has adopted. */
export async function readOtherLedgers(context: MigrationGroup, signal: AbortSignal): Promise<OtherLedger[]> {
  const { driver, target, group } = context;
  const listed = (await ifAllowed(listCollections(driver, target.database, signal))) ?? [];
  const likely = listed
    .filter(({ name, kind }) => kind === 'collection' && LIKELY_NAME.test(name))
    .map(({ name }) => name)
    .filter((name) => ![LEDGER, LOCKS, GOLANG_LOCKS].includes(name))
    .slice(0, MOST_LIKELY_NAMES);
  return operate(driver, { signal, fromPrimary: true }, async (scope) => {
    const decisions = await scope
      .db(target.database)
      .collection<Decision>(LEDGER)
      .find({ decision: { $exists: true } }, scope.options)
      .toArray();
    const ledgers: OtherLedger[] = [];
    for (const collection of new Set([...DEFAULT_NAMES, ...likely, ...decisions.map(({ _id }) => _id.ledger)])) {
      const made = decisions.filter(({ _id }) => _id.ledger === collection);
      const own = made.find(({ _id }) => _id.group === group);
      const isTaken = made.some(({ decision, tool }) => decision === 'adopted' && tool === 'golang-migrate');
      if (own ? own.decision === 'ignored' : isTaken) continue;
      const ledger = await ifAllowed(readLedger(scope, context, collection, own));
      if (ledger) ledgers.push(ledger);
    }
    return ledgers;
  });
}

export async function saveDecision(
  context: MigrationContext,
  ledger: OtherLedger,
  decision: Decision['decision'],
): Promise<void> {
  await writeDurably<Decision, unknown>(context, LEDGER, (decisions, options) =>
    decisions.updateOne(
      { _id: { group: context.group, ledger: ledger.collection } },
      {
        $set: { decision, tool: ledger.tool },
        ...(ledger.tool === 'migrate-mongo' && { $addToSet: { scripts: { $each: ledger.scripts } } }),
      },
      { ...options, upsert: true },
    ),
  );
}
