// This file selects servers as the drivers' specification does, and gives the reason why each member is left out.
import { formatTagSets, type ReadChoice } from '../policy/access';
import { formatDuration } from '../quantities';
import { holdsData, roleLabels } from './records';
import type { ClusterState, ClusterMember } from './views/cluster';

export interface SelectionVerdict {
  address: string;
  qualifies: boolean;
  why: string;
}

/** These are the drivers' defaults. */
const LOCAL_THRESHOLD_MS = 15;
const HEARTBEAT_MS = 10_000;

export function explainSelection(
  { topology, servers }: ClusterState,
  { mode, tags, maxStalenessSeconds }: ReadChoice,
): SelectionVerdict[] {
  const out = new Map<string, string>();
  const left = (): ClusterMember[] => servers.filter(({ address }) => !out.has(address));
  const exclude = (why: (member: ClusterMember) => string | false): void => {
    for (const member of left()) {
      const reason = why(member);
      if (reason) out.set(member.address, reason);
    }
  };

  const narrow = (takesPart: (member: ClusterMember) => boolean): void => {
    // A member may have fallen behind by a whole heartbeat since it was last heard.
    const staleness = ({ lagMs = 0 }: ClusterMember): number => lagMs + HEARTBEAT_MS;
    exclude(
      (member) =>
        member.role === 'secondary' &&
        maxStalenessSeconds !== undefined &&
        staleness(member) > maxStalenessSeconds * 1000 &&
        `May be ${formatDuration(staleness(member))} behind, which is past the max staleness.`,
    );
    const has = (member: ClusterMember, set: Record<string, string>): boolean =>
      Object.entries(set).every(([name, value]) => member.tags?.[name] === value);
    const used = tags.find((set) => left().some((member) => takesPart(member) && has(member, set)));
    exclude((member) => {
      if (tags.length === 0 || !takesPart(member) || (used && has(member, used))) return false;
      return used
        ? `Lacks ${formatTagSets([used])}, the first tag set that a member has.`
        : `Has none of the tag sets ${formatTagSets(tags)}.`;
    });
  };

  exclude(({ role }) =>
    role === 'unknown'
      ? 'Does not answer.'
      : topology !== 'single' && !holdsData(role) && `${roleLabels[role]}: it serves no reads.`,
  );
  if (topology === 'replicaSet') {
    const isSecondary = ({ role }: ClusterMember): boolean => role === 'secondary';
    const hasPrimary = left().some((member) => !isSecondary(member));
    if (mode === 'primary') exclude((member) => isSecondary(member) && 'Is not the primary.');
    else if (mode === 'primaryPreferred' && hasPrimary)
      exclude((member) => isSecondary(member) && 'Is used only when there is no primary.');
    else narrow(mode === 'nearest' ? () => true : isSecondary);
    if (mode === 'secondary') exclude((member) => !isSecondary(member) && 'Is the primary.');
    if (mode === 'secondaryPreferred' && left().some(isSecondary))
      exclude((member) => !isSecondary(member) && 'Is used only when no secondary qualifies.');
  }
  const nearest = Math.min(...left().map(({ roundTripMs = Infinity }) => roundTripMs));
  exclude(
    ({ roundTripMs = 0 }) =>
      roundTripMs > nearest + LOCAL_THRESHOLD_MS &&
      `Is ${formatDuration(roundTripMs - nearest)} further than the nearest, and localThresholdMS allows ${LOCAL_THRESHOLD_MS}.`,
  );

  const passedOn =
    topology === 'sharded' || topology === 'loadBalanced'
      ? 'It passes the read preference on to the shards.'
      : topology === 'single' && 'The only server takes every read.';
  const chosen =
    passedOn || (left().length > 1 ? `Shares the reads with ${left().length - 1} more.` : 'Takes every read.');
  return servers.map(({ address }) => ({ address, qualifies: !out.has(address), why: out.get(address) ?? chosen }));
}
