import { z } from 'zod';
import type { LabRun } from '../lab/results';
import { faultNames, scenarioNames } from '../lab/scenarios';
import { labNumberNames, labProblems, type LabNumber, type LabSettings } from '../lab/settings';
import { draftText, id, nothing, target, title } from './common';
import { call, subscription } from './define';
import { wireQuery } from './documents';
import { wireAggregation } from './pipeline';

const numbers = Object.fromEntries(labNumberNames.map((name) => [name, z.number()])) as Record<LabNumber, z.ZodNumber>;
const settings: z.ZodType<LabSettings> = z
  .strictObject({ ...numbers, retries: z.boolean() })
  .refine((value) => Object.keys(labProblems(value)).length === 0, 'A setting is out of its range');

/** The `write` workload increments counters in the playground's `lab.counters`. */
const workload = z.union([
  z.enum(['ping', 'write']),
  z.strictObject({ target, query: wireQuery }),
  z.strictObject({ target, aggregation: wireAggregation }),
]);
export type Workload = z.infer<typeof workload>;

export interface FaultState {
  members: { address: string; state: 'running' | 'killed' | 'frozen' }[];
  slowMs: number;
}

export interface LabState {
  /** The runs of every connection, oldest first. */
  runs: LabRun[];
  /** A run, a sweep or a scenario is under way, or its clean-up is. */
  busy: boolean;
  faults: FaultState;
}

export const labFormDraft = z.strictObject({
  texts: z.record(z.enum(labNumberNames), draftText),
  retries: z.boolean(),
  workloadId: id,
});

export const labContract = {
  watch: subscription(nothing).emits<LabState>(),
  /** Resolves with the first run's id once it has begun. Anywhere but on the playground it needs `confirmed`. */
  start: call(
    z.strictObject({ connectionId: id, label: title, workload, settings, sweep: z.boolean(), confirmed: z.boolean() }),
  ).returns<string>(),
  scenario: call(z.strictObject({ name: z.enum(scenarioNames) })).returns<string>(),
  stop: call(nothing).returns(),
  /** Faults are only ever applied to the playground. */
  fault: call(
    z.strictObject({
      name: z.enum(faultNames),
      address: z.string().max(300).optional(),
      delayMs: z.int().min(0).max(10_000).optional(),
    }),
  ).returns(),
};
