import type { Writer } from '../core/writes/writer';
import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { PLAYGROUND_ID } from '../../shared/connections/identity';
import { optionOf, withOption, type UriParts } from '../../shared/connections/uri';
import type { LabState, Workload } from '../../shared/contract/lab';
import { isCancelled, SextantError } from '../../shared/errors';
import { sweepSizes, type LabRun } from '../../shared/lab/results';
import type { Fault, Scenario } from '../../shared/lab/scenarios';
import { uriOptionsOf, type LabSettings } from '../../shared/lab/settings';
import { limits } from '../../shared/limits';
import { Signal } from '../core/async/signal';
import { closeDriver, openDriver } from '../core/client/open-driver';
import type { Connections } from '../core/connections/connections';
import { describeError } from '../core/errors/describe-error';
import { ClientTelemetry } from '../core/telemetry/source';
import type { Playground } from '../playground/playground';
import { Faults, LAB_APP_NAME } from './faults';
import { Measurement, taskOf, type Task } from './workload';

export interface LabRequest {
  connectionId: string;
  label: string;
  workload: Workload;
  settings: LabSettings;
  sweep: boolean;
  confirmed: boolean;
}

interface Kept {
  run: LabRun;
  source: ClientTelemetry;
}

/** The lab stands for an application, so it has the driver's defaults where Sextant's own client has others. */
const APPLICATION_DEFAULTS = {
  serverMonitoringMode: 'auto',
  heartbeatFrequencyMS: '10000',
  serverSelectionTimeoutMS: '30000',
  connectTimeoutMS: '30000',
};
const REPORT_MS = 250;

function labUri(parts: UriParts, settings: LabSettings, more: Record<string, string> = {}): UriParts {
  const defaults = Object.entries(APPLICATION_DEFAULTS).filter(([name]) => optionOf(parts, name) === undefined);
  return [...defaults, ...uriOptionsOf(settings), ...Object.entries({ ...more, appName: LAB_APP_NAME })].reduce(
    (all, [name, value]) => withOption(all, name, value),
    parts,
  );
}

/** Workloads on a client of their own, one at a time. */
export class Lab {
  readonly changed: Signal = new Signal();
  readonly #faults: Faults;
  #kept: Kept[] = [];
  #job: { connectionId: string; controller: AbortController; ended: Promise<unknown> } | undefined;

  constructor(
    private readonly connections: Connections,
    private readonly writer: Writer,
    playground: Playground,
  ) {
    this.#faults = new Faults(playground, () => this.changed.emit());
    connections.changed.listen(() => this.changed.emit());
  }

  get state(): LabState {
    return { runs: this.#kept.map(({ run }) => run), busy: this.#job !== undefined, faults: this.#faults.state };
  }

  sourceOf(runId: string): ClientTelemetry {
    const source = this.#kept.find(({ run }) => run.id === runId)?.source;
    if (!source) throw new SextantError('UnknownRun', 'This lab run is no longer kept.');
    return source;
  }

  /** Gives the first run's id. */
  start({ connectionId, label, workload, settings, sweep, confirmed }: LabRequest, scenario?: Scenario): string {
    const playground = connectionId === PLAYGROUND_ID;
    if (this.#job) throw new SextantError('Busy', 'The lab is already running.');
    if (!playground && !confirmed)
      throw new SextantError('Unconfirmed', 'A run on any connection but the playground must be confirmed.');
    if (!playground && workload === 'write')
      throw new SextantError('ReadOnly', 'The lab only reads, except on the playground.');
    // The load writes on a client of its own, so only the guard of the write path is used.
    if (workload === 'write' || scenario) this.writer.admit({ connectionId }, true);
    if (scenario) this.#faults.members();
    const [task, { parts }] = [taskOf(workload), this.connections.driver(connectionId).route];
    const sizes = sweep ? sweepSizes(settings) : [settings.maxPoolSize];
    const [firstId, controller] = [randomUUID(), new AbortController()];
    const runAll = async (): Promise<void> => {
      for (const [index, maxPoolSize] of sizes.entries()) {
        const sized = { ...settings, maxPoolSize, minPoolSize: Math.min(settings.minPoolSize, maxPoolSize) };
        const heading = {
          id: index === 0 ? firstId : randomUUID(),
          connectionId,
          label,
          settings: sized,
          sweepId: sweep ? firstId : undefined,
        };
        if (
          (await this.#run(heading, labUri(parts, sized, scenario?.options), task, controller.signal, scenario)) !==
          'done'
        )
          return;
      }
    };
    const ended = runAll().finally(() => {
      this.#job = undefined;
      this.changed.emit();
    });
    this.#job = { connectionId, controller, ended };
    this.changed.emit();
    return firstId;
  }

  /** With an id, only if it runs on that connection. */
  async stop(connectionId?: string): Promise<void> {
    if (connectionId !== undefined && this.#job?.connectionId !== connectionId) return;
    this.#job?.controller.abort();
    await this.#job?.ended;
  }

  inject(fault: Fault): Promise<void> {
    if (fault.name !== 'restart') this.writer.admit({ connectionId: PLAYGROUND_ID }, true);
    return this.#faults.inject(fault);
  }

  /** Never rejects: how it ended is in the run. */
  async #run(
    heading: Omit<LabRun, 'number' | 'state' | 'result'>,
    parts: UriParts,
    task: Task,
    signal: AbortSignal,
    scenario?: Scenario,
  ): Promise<LabRun['state']> {
    const { connectionId, settings } = heading;
    const [source, measurement] = [new ClientTelemetry(), new Measurement()];
    const number = (this.#kept.findLast(({ run }) => run.connectionId === connectionId)?.run.number ?? 0) + 1;
    const kept: Kept = {
      source,
      run: { ...heading, number, state: 'running', result: measurement.result(source.trace) },
    };
    const report = (changes: Partial<LabRun> = {}): void => {
      kept.run = { ...kept.run, ...changes, result: measurement.result(source.trace) };
      this.changed.emit();
    };
    for (const { source: dropped } of this.#kept.slice(0, 1 - limits.labRuns)) void dropped.recorder?.close();
    this.#kept = [...this.#kept.slice(1 - limits.labRuns), kept];
    const timer = setInterval(report, REPORT_MS);
    let ending: Partial<LabRun>;
    try {
      const policy = this.connections.policies.of(connectionId);
      const driver = await openDriver(parts, signal, source, () => ({
        ...policy,
        readOnly: policy.readOnly || connectionId !== PLAYGROUND_ID,
      }));
      const [, harm] = await Promise.allSettled([
        measurement.run(driver, task, settings, signal),
        scenario && this.#play(scenario, signal),
      ]);
      await closeDriver(driver);
      if (harm.status === 'rejected') throw harm.reason;
      ending = { state: signal.aborted ? 'stopped' : 'done' };
    } catch (error) {
      ending =
        isCancelled(error) || signal.aborted
          ? { state: 'stopped' }
          : { state: 'failed', problem: describeError(error).message };
    }
    clearInterval(timer);
    source.live = false;
    report(ending);
    if (scenario)
      for (const fault of [{ name: 'slow' }, { name: 'restart' }] as const)
        await this.#faults.inject(fault).catch(() => undefined);
    return kept.run.state;
  }

  async #play({ faults }: Scenario, signal: AbortSignal): Promise<void> {
    const start = performance.now();
    for (const { afterMs, fault } of faults) {
      await delay(Math.max(0, start + afterMs - performance.now()), undefined, { signal });
      await this.#faults.inject(fault);
    }
  }
}
