import { BsonNode } from '../../shared/bson/node';
import type { ProfileEntry, ProfileFilter, ProfileView, ShapeTotals } from '../../shared/contract/profiler';
import { limits } from '../../shared/limits';
import { commandName } from '../../shared/profiler/command';
import { commandOf, factsOf } from '../../shared/profiler/entry';
import { formatCount } from '../../shared/quantities';
import { describeCommand } from '../../shared/telemetry/shape';
import { driverCommand } from '../operations/driver-values';

interface Kept {
  entry: ProfileEntry;
  record: Uint8Array;
}

const keyOf = ({ namespace, shape }: ProfileEntry): string => `${namespace} ${shape}`;

function shapeOf(command: ReturnType<typeof commandOf>): string {
  const name = commandName(command);
  try {
    const fields = driverCommand(command);
    return describeCommand(name, '', 'q' in fields ? { query: fields.q as unknown } : fields, false).shape;
  } catch {
    return `${name}()`;
  }
}

/** Sextant's own reading of the profile would otherwise fill the list that it feeds. */
function isOwn({ application, comment = '' }: ProfileEntry, own: boolean): boolean {
  return (
    application === 'Sextant inspector' ||
    /^sextant (tail|changes)$/.test(comment) ||
    (!own && application === 'Sextant')
  );
}

function totalsOf(entries: readonly ProfileEntry[]): ShapeTotals[] {
  const groups = new Map<string, ShapeTotals>();
  for (const entry of entries) {
    const { namespace, shape, ms, scan } = entry;
    const key = keyOf(entry);
    const group = groups.get(key) ?? { key, namespace, shape, count: 0, totalMs: 0, worstMs: 0, scans: 0 };
    groups.set(
      key,
      Object.assign(group, {
        count: group.count + 1,
        totalMs: group.totalMs + ms,
        worstMs: Math.max(group.worstMs, ms),
        scans: group.scans + Number(scan),
      }),
    );
  }
  return [...groups.values()].sort((a, b) => b.totalMs - a.totalMs || b.count - a.count).slice(0, limits.inspectorRows);
}

/** The latest entries of one source. */
export class ProfileEntries {
  #kept: Kept[] = [];
  #bytes: number = 0;
  #seen: number = 0;

  add(record: Uint8Array, member: string): void {
    const node = BsonNode.document(record);
    const command = commandOf(node);
    const entry = { ...factsOf(node, command), id: this.#seen, member, shape: shapeOf(command) };
    if (
      isOwn(entry, true) ||
      entry.namespace.endsWith('.system.profile') ||
      (entry.name === 'profile' && entry.application === 'Sextant')
    )
      return;
    this.#seen++;
    this.#kept.push({ entry, record });
    this.#bytes += record.length;
    if (this.#kept.length <= limits.profileEntries && this.#bytes <= limits.profileBytes) return;
    for (const gone of this.#kept.splice(0, Math.ceil(this.#kept.length / 10))) this.#bytes -= gone.record.length;
  }

  record(id: number): Uint8Array | undefined {
    return this.#kept[id - (this.#kept[0]?.entry.id ?? 0)]?.record;
  }

  view({ search, scans, own, shape, order }: ProfileFilter): ProfileView {
    const words = search.trim().toLowerCase();
    const found = this.#kept
      .map(({ entry }) => entry)
      .filter((entry) => !isOwn(entry, own) && (!scans || entry.scan))
      .filter(
        (entry) =>
          !words ||
          [entry.comment, entry.namespace, entry.application, entry.shape].some((text) =>
            text?.toLowerCase().includes(words),
          ),
      );
    const listed = shape === undefined ? found : found.filter((entry) => keyOf(entry) === shape);
    const dropped = this.#seen - this.#kept.length;
    return {
      shapes: totalsOf(found),
      entries: listed
        .sort((a, b) => (order === 'slowest' ? b.ms - a.ms : b.at - a.at) || b.id - a.id)
        .slice(0, limits.inspectorRows),
      matching: listed.length,
      seen: this.#seen,
      notes:
        dropped > 0 ? [`The first ${formatCount(dropped)} entries have been let go, and are in no list or total.`] : [],
    };
  }
}
