import { BsonNode } from '../../shared/bson/node';
import { fieldOf, type BsonDocument } from '../../shared/bson/value';
import type { ProfileFilter, ProfileView } from '../../shared/contract/profiler';
import { limits } from '../../shared/limits';
import { canonicalCommand } from '../../shared/profiler/canonical';
import { commandOf, profileFactsOf, linksOf, recordedName } from '../../shared/profiler/entry';
import { shapeKey, totalsByShape, type RunPart, type ProfileEntry } from '../../shared/profiler/totals';
import { readablePart } from '../../shared/profiler/truncated';
import { formatCount } from '../../shared/quantities';
import { describeCommand } from '../../shared/telemetry/shape';
import { driverCommand } from '../core/operations/driver-values';
import { LIVE_COMMENTS } from '../core/operations/live-comments';

interface KeptEntry extends RunPart {
  record: Uint8Array;
  /** Entries with the same hash have the same shape. */
  hash?: string;
}

function shapeOf(name: string, command: BsonDocument): string {
  try {
    const fields = driverCommand(canonicalCommand(command));
    return describeCommand(name, '', 'q' in fields ? { query: fields.q as unknown } : fields, false).shape;
  } catch {
    return `${name}()`;
  }
}

/** Sextant's live views would otherwise fill the list that they feed. */
function isLiveView({ application, comment = '', namespace, name }: ProfileEntry): boolean {
  return (
    application === 'Sextant inspector' ||
    Object.values<string>(LIVE_COMMENTS).includes(comment) ||
    namespace.endsWith('.system.profile') ||
    (name === 'profile' && application === 'Sextant')
  );
}

function mentions({ comment, namespace, application, shape }: ProfileEntry, words: string): boolean {
  return !words || [comment, namespace, application, shape].some((text) => text?.toLowerCase().includes(words));
}

/** A command that was cut takes the shape of a whole one that the server gave the same hash. */
function withWholeShapes(kept: readonly KeptEntry[]): readonly KeptEntry[] {
  if (!kept.some(({ entry }) => entry.truncated)) return kept;
  const shapes = new Map<string | undefined, string>();
  for (const { entry, hash } of kept) if (hash && !entry.truncated) shapes.set(hash, entry.shape);
  return kept.map((one) => {
    const shape = one.entry.truncated ? shapes.get(one.hash) : undefined;
    return shape ? { ...one, entry: { ...one.entry, shape } } : one;
  });
}

/** Keeps the latest entries of one source. */
export class ProfileEntries {
  #kept: KeptEntry[] = [];
  #bytes: number = 0;
  #seen: number = 0;
  /** For each connection, the logged statements of a write whose command has yet to be logged. */
  readonly #statements: Map<string, KeptEntry[]> = new Map();

  add(record: Uint8Array, member: string): void {
    const node = BsonNode.document(record);
    const recorded = commandOf(node);
    const facts = profileFactsOf(node, recorded);
    const command = readablePart(recorded);
    const name = recordedName(node, command);
    const shape = shapeOf(name, command);
    const unsure = facts.truncated && !shape.endsWith('()');
    const entry = { ...facts, id: this.#seen, member, shape: unsure ? `${shape} …` : shape };
    if (isLiveView(entry)) return;
    const { cursor, shapeHash, thread } = linksOf(node, name);
    const kept: KeptEntry = {
      entry,
      record,
      ms: entry.ms,
      run: cursor ? `${member} ${cursor}` : String(entry.id),
      hash: shapeHash && `${entry.namespace} ${name} ${shapeHash}`,
    };
    if (thread) this.#joinStatements(kept, thread, command);
    this.#seen++;
    this.#kept.push(kept);
    this.#bytes += record.length;
    if (this.#kept.length <= limits.profileEntries && this.#bytes <= limits.profileBytes) return;
    for (const gone of this.#kept.splice(0, Math.ceil(this.#kept.length / 10))) this.#bytes -= gone.record.length;
    this.#statements.clear();
  }

  record(id: number): Uint8Array | undefined {
    return this.#kept[id - (this.#kept[0]?.entry.id ?? 0)]?.record;
  }

  view({ search, scans, own, shape, order }: ProfileFilter): ProfileView {
    const words = search.trim().toLowerCase();
    const found = withWholeShapes(this.#kept).filter(
      ({ entry }) => (own || entry.application !== 'Sextant') && (!scans || entry.scan) && mentions(entry, words),
    );
    const listed = found.map(({ entry }) => entry).filter((entry) => shape === undefined || shapeKey(entry) === shape);
    const dropped = this.#seen - this.#kept.length;
    return {
      shapes: totalsByShape(found).slice(0, limits.inspectorRows),
      entries: listed
        .sort((a, b) => (order === 'slowest' ? b.ms - a.ms : b.at - a.at) || b.id - a.id)
        .slice(0, limits.inspectorRows),
      matching: listed.length,
      seen: this.#seen,
      notes:
        dropped > 0 ? [`The first ${formatCount(dropped)} entries have been let go, and are in no list or total.`] : [],
    };
  }

  /** A log has a line for each slow statement of a write, and then one for the command, whose time includes theirs. */
  #joinStatements(kept: KeptEntry, thread: string, command: BsonDocument): void {
    const statements = this.#statements.get(thread) ?? [];
    if (fieldOf(command, 'q')) {
      statements.push(kept);
      this.#statements.set(thread, statements);
      return;
    }
    this.#statements.delete(thread);
    const last = statements.at(-1);
    if (last?.entry.name !== kept.entry.name || last.entry.namespace !== kept.entry.namespace) return;
    kept.run = last.run;
    kept.ms = Math.max(0, kept.ms - statements.reduce((sum, { ms }) => sum + ms, 0));
    for (const { entry } of statements) entry.inTransaction ||= kept.entry.inTransaction;
  }
}
