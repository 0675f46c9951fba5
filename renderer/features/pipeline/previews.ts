// This file keeps the previews, counts and marks of a pipeline in step with its stages. The stage on show comes first.
import { createStore, type StoreApi } from 'zustand';
import type { BsonNode } from '../../../shared/bson/node';
import { errorData, type ErrorData } from '../../../shared/errors';
import { missingPart, stageValue } from '../../../shared/pipeline/compile';
import { diagnoseStage, type StageWarning } from '../../../shared/pipeline/diagnose';
import {
  joinedCollection,
  planPreview,
  storedShapeAt,
  type PreviewPlan,
  type StageSide,
} from '../../../shared/pipeline/preview';
import { runningOrder, trailTo, type Stage } from '../../../shared/pipeline/stage';
import { isWriteOperator } from '../../../shared/pipeline/writes';
import { sampleFields, type SampledField } from '../../../shared/query/fields';
import type { Sampler } from './sampler';

/** `part` is a sample of the collection; `joined` is what a `$lookup` finds for its first few documents. */
export type PreviewCoverage = 'whole' | 'part' | 'joined';

export interface StagePreview {
  stageId: string;
  documents?: BsonNode[];
  error?: ErrorData;
  blockedBy?: Stage;
  /** This is absent until it is known. */
  extent?: PreviewCoverage;
}

export interface StageCount {
  count?: number;
  /** Counting stopped at the size of the sample. */
  atLeast?: boolean;
  extent?: PreviewCoverage;
  error?: ErrorData;
  /** Documents enter the stage and none leave. */
  empties?: boolean;
  reason?: string;
}

export interface PreviewState {
  input?: StagePreview;
  output?: StagePreview;
  /** The panes are of an earlier version of the pipeline. */
  stale: boolean;
  /** The fields of the stage on show. */
  fields: readonly SampledField[];
  warnings?: { stageId: string; list: StageWarning[] };
  tallies: ReadonlyMap<string, StageCount>;
  counting: boolean;
}

export interface PreviewRequest {
  sampler: Sampler;
  stages: readonly Stage[];
  selectedId: string | undefined;
  sample: number;
}

const TYPING_MS = 110;
/** Counting every stage is the costly part, so it waits for a longer pause. */
const COUNTING_MS = 300;

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms)).then(() => signal.throwIfAborted());
}

const fieldsOfPreview = new WeakMap<BsonNode[], SampledField[]>();

export class Previews {
  readonly store: StoreApi<PreviewState> = createStore<PreviewState>(() => ({
    stale: false,
    fields: [],
    tallies: new Map(),
    counting: false,
  }));
  #subject: PreviewRequest | undefined;
  #work: AbortController = new AbortController();
  /** Completion reads under this signal, because a keystroke must not cancel its reads. */
  #lifetime: AbortController = new AbortController();

  /** Cancels the reads for the earlier version of the pipeline, on the server too. */
  update(subject: PreviewRequest): void {
    const edited = this.#subject !== undefined && this.#subject.stages !== subject.stages;
    const typing = edited && this.#subject?.selectedId === subject.selectedId;
    this.#subject = subject;
    this.#work.abort();
    this.#work = new AbortController();
    const { signal } = this.#work;
    this.store.setState({ stale: true, counting: edited });
    this.#refresh(subject, typing ? TYPING_MS : 0, signal).catch(
      (error: unknown) => signal.aborted || reportError(error),
    );
  }

  stop(): void {
    this.#work.abort();
    this.#lifetime.abort();
    this.#lifetime = new AbortController();
    this.store.setState({ counting: false });
  }

  /** Returns the fields on one side of a stage. Where no document arrives, it returns those of the stage before. */
  async fieldsAt(
    stageId: string,
    side: StageSide = 'input',
    signal: AbortSignal = this.#lifetime.signal,
  ): Promise<SampledField[]> {
    if (!this.#subject) return [];
    const { sampler, stages, sample } = this.#subject;
    const stored =
      sample === 0
        ? sampler.target.collection
        : side === 'input' && storedShapeAt(stages, stageId, sampler.target.collection);
    if (stored) return (await sampler.fieldsOf(stored)) ?? [];
    const plan = planPreview(stages, stageId, side, sample);
    const documents = 'stages' in plan ? await sampler.documents(plan.stages, signal).catch(() => []) : [];
    if (documents.length > 0) {
      const fields = fieldsOfPreview.get(documents) ?? sampleFields(documents);
      fieldsOfPreview.set(documents, fields);
      return fields;
    }
    const position = trailTo(stages, stageId).at(-1);
    const earlier = side === 'output' ? stageId : position?.siblings[position.index - 1]?.id;
    return earlier && !signal.aborted ? this.fieldsAt(earlier, 'input', signal) : [];
  }

  async #refresh(subject: PreviewRequest, waitMs: number, signal: AbortSignal): Promise<void> {
    const set = (changes: Partial<PreviewState>): void => {
      signal.throwIfAborted();
      this.store.setState(changes);
    };
    await pause(waitMs, signal);
    const stage = trailTo(subject.stages, subject.selectedId).at(-1)?.stage;
    if (stage) {
      const described = this.fieldsAt(stage.id, 'input', signal).then((fields) => signal.aborted || set({ fields }));
      const [input, output] =
        subject.sample > 0
          ? await Promise.all([readPane(subject, stage, 'input', signal), readPane(subject, stage, 'output', signal)])
          : [];
      set({ input, output, stale: false });
      await described;
      set({ warnings: { stageId: stage.id, list: await this.#warnings(subject, stage, signal) } });
      await pause(COUNTING_MS, signal);
      set({
        input: await withExtent(subject, input, 'input', signal),
        output: await withExtent(subject, output, 'output', signal),
      });
    }
    const tallies = new Map<string, StageCount>();
    for (const next of subject.sample > 0 ? runningOrder(subject.stages) : []) {
      const tally = await this.#tally(subject, next, signal);
      if (!tally) break;
      tallies.set(next.id, tally);
      set({ tallies: new Map([...this.store.getState().tallies, ...tallies]) });
      if (tally.error) break;
    }
    set({ tallies, counting: false, stale: false });
  }

  async #warnings({ sampler }: PreviewRequest, stage: Stage, signal: AbortSignal): Promise<StageWarning[]> {
    const { value } = stageValue(stage);
    if (!value || !stage.enabled || missingPart(stage)) return [];
    const joined = stage.operator === '$lookup' ? joinedCollection(stage) : undefined;
    return diagnoseStage(
      stage.operator,
      value,
      await this.fieldsAt(stage.id, 'input', signal),
      joined ? await sampler.fieldsOf(joined) : undefined,
    );
  }

  /** Returns undefined if the stage, or one before it, cannot be sent. */
  async #tally(subject: PreviewRequest, stage: Stage, signal: AbortSignal): Promise<StageCount | undefined> {
    const { sampler, stages, sample } = subject;
    const input = planPreview(stages, stage.id, 'input', sample);
    const output = planPreview(stages, stage.id, 'output', sample);
    if (!('stages' in input && 'stages' in output)) return undefined;
    const reason = async (troubled: boolean): Promise<string | undefined> =>
      (await this.#warnings(subject, stage, signal)).find(({ always }) => always || troubled)?.text;
    try {
      const count = await sampler.count(output.stages, signal);
      const empties =
        count === 0 && !isWriteOperator(stage.operator) && (await sampler.count(input.stages, signal)) > 0;
      const extent = await extentOf(subject, output, signal);
      return {
        count,
        extent,
        empties,
        atLeast: count >= sample && extent === 'whole' && output.heads.length === 0,
        reason: empties || count > 0 ? await reason(empties) : undefined,
      };
    } catch (cause) {
      signal.throwIfAborted();
      const error = errorData(cause);
      return { error, reason: error.codeName ? await reason(true) : undefined };
    }
  }
}

async function extentOf(
  { sampler, sample }: PreviewRequest,
  plan: PreviewPlan,
  signal: AbortSignal,
): Promise<PreviewCoverage> {
  if (plan.joined) return 'joined';
  for (const head of plan.heads) if ((await sampler.count(head, signal)) >= sample) return 'part';
  return 'whole';
}

async function readPane(
  { sampler, stages, sample }: PreviewRequest,
  { id: stageId }: Stage,
  side: StageSide,
  signal: AbortSignal,
): Promise<StagePreview> {
  const plan = planPreview(stages, stageId, side, sample);
  if ('blockedBy' in plan) return { stageId, ...plan };
  const extent = plan.joined ? 'joined' : plan.heads.length === 0 ? 'whole' : undefined;
  return sampler.documents(plan.stages, signal).then(
    (documents) => ({ stageId, documents, extent }),
    (error: unknown) => ({ stageId, error: errorData(error) }),
  );
}

async function withExtent(
  subject: PreviewRequest,
  pane: StagePreview | undefined,
  side: StageSide,
  signal: AbortSignal,
): Promise<StagePreview | undefined> {
  const plan = pane?.documents && !pane.extent && planPreview(subject.stages, pane.stageId, side, subject.sample);
  return plan && 'stages' in plan
    ? { ...pane, extent: await extentOf(subject, plan, signal).catch(() => undefined) }
    : pane;
}
