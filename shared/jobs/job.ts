import type { ErrorData } from '../errors';
import { formatBytes, formatCount, formatDuration, plural } from '../quantities';

export const countNames = [
  'collections',
  'exported',
  'inserted',
  'updated',
  'unchanged',
  'rejected',
  'unknown',
  'indexes',
  'files',
  'bytes',
  'migrations',
] as const;
export type CountName = (typeof countNames)[number];

export interface JobState {
  id: string;
  title: string;
  /** Closing any of these connections stops the job. */
  connectionIds: string[];
  /**
   * The call that started the job waits for it and reports its outcome. Such a job is listed only while it runs, and is
   * shown where it was started and not under Jobs.
   */
  awaited?: boolean;
  /** The entry of History that the job writes, finishes or undoes. A job without one is outside the journal. */
  journalEntryId?: string;
  state: 'running' | 'stopping' | 'done' | 'stopped' | 'failed';
  /** A description of what the job is doing now. */
  step?: string;
  /** The progress from 0 to 1, if it is known. */
  progress?: number;
  counts: Partial<Record<CountName, number>>;
  elapsedMs: number;
  notes: string[];
  /** The first few rejected records. The files in `rejectFiles` hold them all. */
  rejects: { place: string; cause: string }[];
  rejectFiles: string[];
  error?: ErrorData;
}

const countWords: Readonly<Record<CountName, (count: number) => string>> = {
  collections: (count) => plural(count, 'collection'),
  exported: (count) => `${formatCount(count)} exported`,
  inserted: (count) => `${formatCount(count)} inserted`,
  updated: (count) => `${formatCount(count)} updated`,
  unchanged: (count) => `${formatCount(count)} unchanged`,
  rejected: (count) => `${formatCount(count)} rejected`,
  unknown: (count) => `${formatCount(count)} with an unknown outcome`,
  indexes: (count) => plural(count, 'index', 'indexes'),
  files: (count) => plural(count, 'file'),
  bytes: formatBytes,
  migrations: (count) => `${plural(count, 'migration')} run`,
};

export function isActive({ state }: JobState): boolean {
  return state === 'running' || state === 'stopping';
}

export function describeCounts({ counts }: JobState): string {
  return countNames.flatMap((name) => (counts[name] === undefined ? [] : countWords[name](counts[name]))).join(', ');
}

export function describeOutcome(job: JobState): string {
  const counts = describeCounts(job);
  const word = job.state === 'done' ? 'Done in' : job.state === 'stopped' ? 'Stopped after' : 'Failed after';
  return `${word} ${formatDuration(job.elapsedMs)}${counts && `: ${counts}`}.`;
}
