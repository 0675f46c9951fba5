// This file lists the settings of a lab run, with their bounds.
import { limits } from '../limits';
import { formatCount } from '../quantities';

export const labNumbers = {
  concurrency: { label: 'Concurrency', least: 1, most: limits.labConcurrency, initial: 20 },
  rate: { label: 'Rate (a second)', least: 1, most: limits.labRate, initial: 200 },
  seconds: { label: 'Duration (s)', least: 1, most: limits.labSeconds, initial: 5 },
  deadlineMs: { label: 'Deadline (ms)', least: 1, most: 60_000, initial: 5_000 },
  maxPoolSize: { label: 'maxPoolSize', least: 1, most: limits.labConcurrency, initial: 100 },
  minPoolSize: { label: 'minPoolSize', least: 0, most: limits.labConcurrency, initial: 0 },
  maxConnecting: { label: 'maxConnecting', least: 1, most: 100, initial: 2 },
  maxIdleTimeMS: { label: 'maxIdleTimeMS', least: 0, most: 3_600_000, initial: 0 },
  waitQueueTimeoutMS: { label: 'waitQueueTimeoutMS', least: 0, most: 60_000, initial: 0 },
} as const;
export type LabNumber = keyof typeof labNumbers;
export const labNumberNames = Object.keys(labNumbers) as [LabNumber, ...LabNumber[]];

export const poolOptionNames = [
  'maxPoolSize',
  'minPoolSize',
  'maxConnecting',
  'maxIdleTimeMS',
  'waitQueueTimeoutMS',
] as const;

export type LabSettings = Record<LabNumber, number> & { retries: boolean };

export const defaultLabSettings = {
  ...Object.fromEntries(labNumberNames.map((name) => [name, labNumbers[name].initial])),
  retries: true,
} as LabSettings;

export function labProblems(settings: LabSettings): Partial<Record<LabNumber, string>> {
  const problems: Partial<Record<LabNumber, string>> = {};
  if (settings.minPoolSize > settings.maxPoolSize) problems.minPoolSize = 'At most maxPoolSize.';
  for (const name of labNumberNames) {
    const { least, most } = labNumbers[name];
    const value = settings[name];
    if (!Number.isInteger(value) || value < least || value > most)
      problems[name] = `From ${least} to ${formatCount(most)}.`;
  }
  return problems;
}

/** Returns the settings as options of a connection string. */
export function uriOptionsOf(settings: LabSettings): [string, string][] {
  const retries = String(settings.retries);
  return [
    ...poolOptionNames.map((name): [string, string] => [name, String(settings[name])]),
    ['retryReads', retries],
    ['retryWrites', retries],
  ];
}
