import { SextantError } from '../../../shared/errors';
import { isActive, type JobState } from '../../../shared/jobs/job';
import { limits } from '../../../shared/limits';
import { Signal } from '../async/signal';
import { Job, type JobHeader, type Work } from './job';

/** Drawing progress takes processor time from the job, so it is announced no more often than this. */
const PROGRESS_MS = 330;

/** Holds the window's jobs, which outlive the page that began them. */
export class Jobs {
  /** Fires at once when a job begins or ends, and a few times a second while one makes progress. */
  readonly changed: Signal = new Signal();
  /** The newest job is first. */
  #jobs: Job[] = [];
  #timer: NodeJS.Timeout | undefined;

  list(): JobState[] {
    return this.#jobs.map(({ state }) => state);
  }

  find(id: string): Job | undefined {
    return this.#jobs.find(({ state }) => state.id === id);
  }

  get(id: string): Job {
    const job = this.find(id);
    if (!job) throw new SextantError('UnknownJob', 'This job is no longer listed.');
    return job;
  }

  /** Starts a job in the background and returns its id. The job stays listed afterwards, with its outcome. */
  start(header: JobHeader, work: Work): string {
    const outdated = this.#jobs.filter(({ state }) => !state.awaited).slice(limits.finishedJobs);
    this.#jobs = this.#jobs.filter((job) => isActive(job.state) || !outdated.includes(job));
    return this.#add(header, work).state.id;
  }

  /** Runs a job that the caller waits for. It resolves or rejects as `work` does, and then leaves the list. */
  run<T>(header: JobHeader, work: (job: Job) => Promise<T>): Promise<T> {
    return new Promise((resolve) => {
      this.#add({ ...header, awaited: true }, async (job) => {
        const outcome = Promise.resolve(job).then(work);
        void job.finished.then(() => resolve(outcome));
        await outcome;
      });
    });
  }

  /** Stops the jobs that use a connection, and resolves when they have ended. */
  async stopOn(connectionId: string): Promise<void> {
    const jobs = this.#jobs.filter(({ state }) => state.connectionIds.includes(connectionId));
    await Promise.all(jobs.map((job) => job.stop()));
  }

  #add(header: JobHeader, work: Work): Job {
    const job = new Job(header, work);
    this.#jobs = [job, ...this.#jobs];
    job.changed.listen(() => {
      if (isActive(job.state)) {
        this.#timer ??= setTimeout(() => this.#announce(), PROGRESS_MS);
        return;
      }
      if (job.state.awaited) this.#jobs = this.#jobs.filter((other) => other !== job);
      this.#announce();
    });
    this.#announce();
    return job;
  }

  #announce(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.changed.emit();
  }
}
