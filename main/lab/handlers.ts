import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { labContract } from '../../shared/contract/lab';
import { scenarios } from '../../shared/lab/scenarios';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { inspectorOf } from '../core/telemetry/inspector';
import type { Playground } from '../playground/playground';
import { Lab } from './lab';

export function labFeature({
  connections,
  telemetrySources,
  playground,
  writer,
}: Core & { playground: Playground }): Handlers<typeof labContract> {
  const lab = new Lab(connections, writer, playground);
  connections.beforeDisconnect((connectionId) => lab.stop(connectionId));
  telemetrySources.register('lab', ({ runId }) => inspectorOf(lab.sourceOf(runId)));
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
