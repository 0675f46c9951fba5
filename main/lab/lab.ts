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
import type { Connections } from '../core/connections/connections';
import { describeError } from '../core/errors/describe-error';
import type { Playground } from '../playground/playground';
import { Faults, LAB_APP_NAME } from './faults';
import { LoadThread } from './load-thread';
import type { Controls } from './load.worker';
import { Measurement } from './measurement';
import { resultOf } from './result';
import { RunTelemetry } from './run-telemetry';
import { taskOf } from './workload';

export interface LabRequest {
  connectionId: string;
  label: string;
  workload: Workload;
  settings: LabSettings;
  sweep: boolean;
  confirmed: boolean;
}

interface KeptRun {
  run: LabRun;
  source: RunTelemetry;
}

type RunHeader = Omit<LabRun, 'number' | 'state' | 'result'>;

/** What all the runs of one request share. A sweep has several runs, and anything else has one. */
interface Series {
  load: LoadThread;
  parts: UriParts;
  workload: Workload;
  scenario: Scenario | undefined;
  signal: AbortSignal;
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

function plannedRuns({ connectionId, label, settings, sweep }: LabRequest, firstId: string): RunHeader[] {
  const sizes = sweep ? sweepSizes(settings) : [settings.maxPoolSize];
  return sizes.map((maxPoolSize, index) => ({
    id: index === 0 ? firstId : randomUUID(),
    connectionId,
    label,
    settings: { ...settings, maxPoolSize, minPoolSize: Math.min(settings.minPoolSize, maxPoolSize) },
    sweepId: sweep ? firstId : undefined,
  }));
}

/** Runs workloads one at a time, each on a client of its own in a thread of its own. */
export class Lab {
  readonly changed: Signal = new Signal();
  readonly #faults: Faults;
  #kept: KeptRun[] = [];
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

  sourceOf(runId: string): RunTelemetry {
    const source = this.#kept.find(({ run }) => run.id === runId)?.source;
    if (!source) throw new SextantError('UnknownRun', 'This lab run is no longer kept.');
    return source;
  }

  /** Returns the id of the first run. */
  start(request: LabRequest, scenario?: Scenario): string {
    const { connectionId, workload, confirmed } = request;
    const playground = connectionId === PLAYGROUND_ID;
    if (this.#job) throw new SextantError('Busy', 'The lab is already running.');
    if (!playground && !confirmed)
      throw new SextantError('Unconfirmed', 'A run on any connection but the playground must be confirmed.');
    if (!playground && workload === 'write')
      throw new SextantError('ReadOnly', 'The lab only reads, except on the playground.');
    // The load writes on a client of its own, so only the guard of the write path is used.
    if (workload === 'write' || scenario) this.writer.admit({ connectionId }, true);
    if (scenario) this.#faults.members();
    // The thread makes its own task. This one is made so that a pipeline that writes is refused before any run begins.
    taskOf(workload);
    const { parts } = this.connections.driver(connectionId).route;
    const firstId = randomUUID();
    const controller = new AbortController();
    const { signal } = controller;
    const series = { load: new LoadThread(signal), parts, workload, scenario, signal };
    const ended = this.#runAll(plannedRuns(request, firstId), series).finally(() => {
      this.#job = undefined;
      this.changed.emit();
    });
    this.#job = { connectionId, controller, ended };
    this.changed.emit();
    return firstId;
  }

  /** With an id, this stops only a run on that connection. */
  async stop(connectionId?: string): Promise<void> {
    if (connectionId !== undefined && this.#job?.connectionId !== connectionId) return;
    this.#job?.controller.abort();
    await this.#job?.ended;
  }

  inject(fault: Fault): Promise<void> {
    if (fault.name !== 'restart') this.writer.admit({ connectionId: PLAYGROUND_ID }, true);
    return this.#faults.inject(fault);
  }

  async #runAll(headers: readonly RunHeader[], series: Series): Promise<void> {
    try {
      for (const header of headers) {
        const state = await this.#run(header, series);
        if (state !== 'done') return;
      }
    } finally {
      await series.load.close();
    }
  }

  /** This never rejects. The run says how it ended. */
  async #run(header: RunHeader, { load, parts, workload, scenario, signal }: Series): Promise<LabRun['state']> {
    const { connectionId, settings } = header;
    const source = new RunTelemetry();
    let measured = new Measurement().measured();
    const number = (this.#kept.findLast(({ run }) => run.connectionId === connectionId)?.run.number ?? 0) + 1;
    const kept: KeptRun = {
      source,
      run: { ...header, number, state: 'running', result: resultOf(measured, source.trace) },
    };
    const report = (changes: Partial<LabRun> = {}): void => {
      kept.run = { ...kept.run, ...changes, result: resultOf(measured, source.trace) };
      this.changed.emit();
    };
    this.#kept = [...this.#kept.slice(1 - limits.labRuns), kept];
    const timer = setInterval(report, REPORT_MS);
    let ending: Partial<LabRun>;
    try {
      await load.run({
        parts: labUri(parts, settings, scenario?.options),
        workload,
        settings,
        controls: () => this.#controls(connectionId, source),
        onReport: (latest) => {
          source.add(latest);
          measured = latest.measured;
        },
        alongside: scenario && ((loadEnded) => this.#play(scenario, loadEnded)),
      });
      ending = { state: signal.aborted ? 'stopped' : 'done' };
    } catch (error) {
      ending =
        isCancelled(error) || signal.aborted
          ? { state: 'stopped' }
          : { state: 'failed', problem: describeError(error).message };
    }
    clearInterval(timer);
    await source.finish();
    report(ending);
    if (scenario)
      for (const fault of [{ name: 'slow' }, { name: 'restart' }] as const)
        await this.#faults.inject(fault).catch(() => undefined);
    return kept.run.state;
  }

  #controls(connectionId: string, { values }: RunTelemetry): Controls {
    const policy = this.connections.policies.of(connectionId);
    return { policy: { ...policy, readOnly: policy.readOnly || connectionId !== PLAYGROUND_ID }, values };
  }

  async #play({ faults }: Scenario, signal: AbortSignal): Promise<void> {
    const start = performance.now();
    for (const { afterMs, fault } of faults) {
      await delay(Math.max(0, start + afterMs - performance.now()), undefined, { signal });
      await this.#faults.inject(fault);
    }
  }
}
