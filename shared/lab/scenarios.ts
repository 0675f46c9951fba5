// A scenario is a lab run on the playground that uses faults to show one kind of trouble.
import { defaultLabSettings, type LabSettings } from './settings';

export const faultNames = ['stepDown', 'kill', 'freeze', 'restart', 'slow'] as const;

/**
 * `kill` and `freeze` hit the primary unless a member is named. `restart` revives the named member, or all of them.
 * `slow` with a delay of 0 ends the slowness.
 */
export interface Fault {
  name: (typeof faultNames)[number];
  address?: string;
  delayMs?: number;
}

export interface Scenario {
  label: string;
  story: string;
  workload: 'ping' | 'write';
  settings: LabSettings;
  /** Further options of the connection string. */
  options?: Record<string, string>;
  faults: { afterMs: number; fault: Fault }[];
  view: 'pools' | 'topology';
}

export const scenarioNames = ['exhaustion', 'failover', 'heartbeat'] as const;

export const scenarios: Readonly<Record<(typeof scenarioNames)[number], Scenario>> = {
  exhaustion: {
    label: 'Pool exhaustion',
    story: 'Writes turn slow, five connections cannot keep up, and checkouts time out.',
    workload: 'write',
    settings: {
      ...defaultLabSettings,
      concurrency: 40,
      rate: 100,
      seconds: 7,
      maxPoolSize: 5,
      waitQueueTimeoutMS: 800,
    },
    faults: [
      { afterMs: 1_500, fault: { name: 'slow', delayMs: 250 } },
      { afterMs: 5_000, fault: { name: 'slow', delayMs: 0 } },
    ],
    view: 'pools',
  },
  failover: {
    label: 'Failover',
    story: 'The primary is killed under a stream of writes, which wait for an election.',
    workload: 'write',
    settings: { ...defaultLabSettings, concurrency: 5, rate: 50, seconds: 10, deadlineMs: 20_000 },
    faults: [{ afterMs: 2_000, fault: { name: 'kill' } }],
    view: 'topology',
  },
  heartbeat: {
    label: 'Heartbeat timeout',
    story: 'The primary freezes, a heartbeat times out, and the operations in flight are interrupted.',
    workload: 'ping',
    settings: { ...defaultLabSettings, concurrency: 5, rate: 50, seconds: 6, deadlineMs: 20_000, retries: false },
    options: { heartbeatFrequencyMS: '500', connectTimeoutMS: '1000' },
    faults: [
      { afterMs: 1_500, fault: { name: 'freeze' } },
      { afterMs: 4_000, fault: { name: 'restart' } },
    ],
    view: 'pools',
  },
};
