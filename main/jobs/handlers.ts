import type { jobContract } from '../../shared/contract/jobs';
import type { DesktopFiles } from '../core/files/desktop-files';
import type { Handlers } from '../core/ipc/handlers';
import type { Jobs } from '../core/jobs/jobs';

export function jobHandlers(jobs: Jobs, files: DesktopFiles): Handlers<typeof jobContract> {
  return {
    watch: (_, emit) => {
      emit(jobs.list());
      return jobs.changed.listen(() => emit(jobs.list()));
    },
    stop: ({ id }) => void jobs.get(id).stop(),
    revealRejects: ({ id }) =>
      jobs
        .get(id)
        .state.rejectFiles.slice(0, 1)
        .forEach((path) => files.reveal(path)),
    choose: ({ kind, title }) => (kind === 'file' ? files.chooseToOpen(title) : files.chooseFolder(title)),
  };
}
