import { SextantError } from '../../../shared/errors';
import { isActive, type JobState } from '../../../shared/jobs/job';
import { limits } from '../../../shared/limits';
import { Signal } from '../async/signal';
import { Job, type JobHeader, type Work } from './job';

/** Drawing progress takes processor time from the job. */
const PROGRESS_MS = 330;

/** The jobs of the window. They outlive the page that began them. */
export class Jobs {
  /** At once when a job begins or ends, and otherwise a few times a second. */
  readonly changed: Signal = new Signal();
  #jobs: Job[] = [];
  #timer: NodeJS.Timeout | undefined;

  list(): JobState[] {
    return this.#jobs.map(({ state }) => state);
  }

  get(id: string): Job {
    const job = this.#jobs.find(({ state }) => state.id === id);
    if (!job) throw new SextantError('UnknownJob', 'This job is no longer listed.');
    return job;
  }

  start(heading: JobHeader, work: Work): string {
    const job = new Job(heading, work);
    this.#jobs = [job, ...this.#jobs.filter(({ state }, index) => index < limits.finishedJobs || isActive(state))];
    job.changed.listen(() => {
      if (isActive(job.state)) this.#timer ??= setTimeout(() => this.#announce(), PROGRESS_MS);
      else this.#announce();
    });
    this.#announce();
    return job.state.id;
  }

  async stopOn(connectionId: string): Promise<void> {
    await Promise.all(
      this.#jobs.filter(({ state }) => state.connectionIds.includes(connectionId)).map((job) => job.stop()),
    );
  }

  #announce(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.changed.emit();
  }
}
