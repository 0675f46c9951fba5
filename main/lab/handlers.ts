import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { labContract } from '../../shared/contract/lab';
import { scenarios } from '../../shared/lab/scenarios';
import type { Handlers } from '../core/ipc/handlers';
import type { Lab } from './lab';

export function labHandlers(lab: Lab): Handlers<typeof labContract> {
  return {
    watch: (_, emit) => {
      emit(lab.state);
      return lab.changed.listen(() => emit(lab.state));
    },
    start: (request) => lab.start(request),
    scenario: ({ name }) =>
      lab.start({ ...scenarios[name], connectionId: PLAYGROUND_ID, sweep: false, confirmed: true }, scenarios[name]),
    stop: () => lab.stop(),
    fault: (fault) => lab.inject(fault),
  };
}
