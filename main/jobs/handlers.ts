import type { jobsContract } from '../../shared/contract/jobs';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';

export function jobsFeature({ jobs, files }: Core): Handlers<typeof jobsContract> {
  return {
    watch: (_, emit) => {
      emit(jobs.list());
      return jobs.changed.listen(() => emit(jobs.list()));
    },
    stop: ({ id }) => void jobs.find(id)?.stop(),
    revealRejects: ({ id }) =>
      jobs
        .get(id)
        .state.rejectFiles.slice(0, 1)
        .forEach((path) => files.reveal(path)),
    choose: ({ kind, title }) => (kind === 'file' ? files.chooseToOpen(title) : files.chooseFolder(title)),
  };
}
