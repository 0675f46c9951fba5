import { randomUUID } from 'node:crypto';
import { cancelled, isCancelled } from '../../../shared/errors';
import type { CountName, JobState } from '../../../shared/jobs/job';
import { limits } from '../../../shared/limits';
import { Signal } from '../async/signal';
import { describeError } from '../errors/describe-error';

export type JobHeader = Pick<JobState, 'title' | 'connectionIds' | 'awaited' | 'journalEntryId'> & {
  /** A caller that chooses the id can stop the job before it has heard that the job began. */
  id?: string;
};
export type Work = (job: Job) => Promise<void>;

/**
 * A job is long work with progress and a Stop, as the window and the command line both see it. `finished` resolves with
 * its last state, and never rejects.
 */
export class Job {
  readonly changed: Signal = new Signal();
  readonly finished: Promise<JobState>;
  readonly #controller: AbortController = new AbortController();
  readonly #topics: Set<string> = new Set();
  readonly #started: number = performance.now();
  #state: JobState;

  constructor(header: JobHeader, work: Work) {
    this.#state = {
      ...header,
      id: header.id ?? randomUUID(),
      state: 'running',
      counts: {},
      elapsedMs: 0,
      notes: [],
      rejects: [],
      rejectFiles: [],
    };
    this.finished = Promise.resolve()
      .then(() => work(this))
      .then(
        () => this.update({ state: 'done', step: undefined, progress: 1 }),
        (error: unknown) =>
          this.update(isCancelled(error) ? { state: 'stopped' } : { state: 'failed', error: describeError(error) }),
      )
      .then(() => this.#state);
  }

  get state(): JobState {
    return this.#state;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  update(changes: Partial<JobState>): void {
    this.#state = { ...this.#state, ...changes, elapsedMs: performance.now() - this.#started };
    this.changed.emit();
  }

  count(added: Partial<Record<CountName, number>>): void {
    const counts = { ...this.#state.counts };
    for (const [name, more] of Object.entries(added) as [CountName, number][])
      counts[name] = (counts[name] ?? 0) + more;
    this.update({ counts });
  }

  /** Only the first note on a topic is kept. */
  note(text: string, topic: string = text): void {
    if (this.#topics.has(topic) || this.#topics.size >= limits.jobNotes) return;
    this.#topics.add(topic);
    this.update({ notes: [...this.#state.notes, text] });
  }

  /** Throws if the job has been told to stop. */
  checkpoint(): void {
    if (this.signal.aborted) throw cancelled();
  }

  stop(): Promise<JobState> {
    if (this.#state.state === 'running') this.update({ state: 'stopping' });
    this.#controller.abort();
    return this.finished;
  }
}
