// This file says why no member of a replica set suits an operation, although some of them answer.
import type { ReadPreference, ServerDescription } from 'mongodb';
import type { ErrorData } from '../../../shared/errors';
import { formatTagSets } from '../../../shared/policy/access';

export type MemberDescription = Pick<ServerDescription, 'address' | 'type' | 'tags' | 'primary'> & {
  error: Error | null;
};
export type WantedMember = Pick<ReadPreference, 'mode' | 'tags' | 'maxStalenessSeconds'>;
type Explanation = Pick<ErrorData, 'message' | 'hint' | 'transient'>;

const CHANGE_PREFERENCE = 'Change the read preference, under Read and write settings or in the connection string.';
const READ_MEANWHILE = 'Another read preference, or a direct connection, reads meanwhile.';

const roles: Readonly<Record<string, string>> = {
  Unknown: 'has not answered',
  RSPrimary: 'is the primary',
  RSSecondary: 'is a secondary',
  RSArbiter: 'is an arbiter, which holds no data',
  RSGhost: 'has no replica set configuration',
  RSOther: 'is hidden, starting or recovering',
  Mongos: 'is a router',
  Standalone: 'is a standalone server',
};

export function describeMembers(members: readonly MemberDescription[]): NonNullable<ErrorData['members']> {
  return members.map(({ address, error, type, tags }) => {
    const tagged = Object.keys(tags).length > 0 ? `, with the tags ${formatTagSets([tags])}` : '';
    return { address, problem: error?.message ?? `${roles[type] ?? type}${tagged}` };
  });
}

function explainNoPrimary(members: readonly MemberDescription[]): Explanation {
  const silent = members.filter(({ type }) => type === 'Unknown');
  const hiddenPrimary = silent.find(({ address }) => members.some(({ primary }) => primary === address));
  if (hiddenPrimary)
    return {
      message: `The other members take ${hiddenPrimary.address} for the primary, and it cannot be used from here.`,
      hint: READ_MEANWHILE,
      transient: true,
    };
  const cause =
    silent.length * 2 >= members.length
      ? `Only ${members.length - silent.length} of its ${members.length} members can be reached from here, and an election needs a majority.`
      : 'An election may be under way.';
  return {
    message: 'None of the members that answer is primary.',
    hint: `${cause} ${READ_MEANWHILE}`,
    transient: true,
  };
}

function explainNarrowed(
  members: readonly MemberDescription[],
  candidates: readonly MemberDescription[],
  wanted: WantedMember,
): Explanation {
  const { tags = [], maxStalenessSeconds } = wanted;
  const someAreSilent = members.some(({ type }) => type === 'Unknown');
  const hasTags = (member: MemberDescription): boolean =>
    tags.length === 0 || tags.some((set) => Object.entries(set).every(([name, value]) => member.tags[name] === value));
  if (!candidates.some(hasTags)) {
    const who = `${members.some(hasTags) ? 'secondary' : 'member'}${someAreSilent ? ' that answers' : ''}`;
    const message = `No ${who} has the tags ${formatTagSets(tags)}.`;
    return { message, hint: CHANGE_PREFERENCE, transient: someAreSilent };
  }
  if (maxStalenessSeconds)
    return {
      message: `Every secondary that would suit is more than ${maxStalenessSeconds} s behind.`,
      hint: 'Raise the max staleness, or read from the primary.',
      transient: true,
    };
  return { message: 'No member suited the read preference in time.', transient: true };
}

/** Without `wanted`, the explanation says only what the members themselves show. */
export function explainUnsuitable(members: readonly MemberDescription[], wanted?: WantedMember): Explanation {
  const answering = members.filter(({ type }) => type !== 'Unknown');
  const primaries = answering.filter(({ type }) => type === 'RSPrimary');
  const secondaries = answering.filter(({ type }) => type === 'RSSecondary');
  if (answering.every(({ type }) => type === 'RSGhost'))
    return {
      message: `${answering[0]?.address} runs as a member of a replica set, but has no configuration for one.`,
      hint: 'The set has yet to be initiated with rs.initiate(), or this member is starting or was removed from it.',
      transient: true,
    };
  if (wanted?.mode === 'secondary' && secondaries.length === 0 && !wanted.tags?.length)
    return {
      message: 'The read preference asks for a secondary, and none answers.',
      hint: CHANGE_PREFERENCE,
      transient: true,
    };
  const needsPrimary =
    !wanted || wanted.mode === 'primary' || (wanted.mode !== 'secondary' && secondaries.length === 0);
  if (needsPrimary && primaries.length === 0) return explainNoPrimary(members);
  if (!wanted || wanted.mode === 'primary')
    return { message: 'No member suited the read preference in time.', transient: true };
  return explainNarrowed(members, wanted.mode === 'secondary' ? secondaries : [...primaries, ...secondaries], wanted);
}
