import { setImmediate as nextTask } from 'node:timers/promises';
import writeFileAtomic from 'write-file-atomic';
import type { clusterContract } from '../../shared/contract/cluster';
import { limits } from '../../shared/limits';
import { RECORDING_HEADER } from '../../shared/telemetry/logs/recorded-lines';
import { changesUntil, clusterAt } from '../../shared/telemetry/views/cluster';
import { commandsOf } from '../../shared/telemetry/views/commands';
import { eventLine, eventMatcher, eventsOf, recordsIn } from '../../shared/telemetry/views/events';
import { overviewOf } from '../../shared/telemetry/views/overview';
import { lanesOf, poolsOf } from '../../shared/telemetry/views/pools';
import type { Core } from '../core/core';
import type { Handlers } from '../core/ipc/handlers';
import { retryWhileInUse } from '../core/platform/file-in-use';
import { Recorder } from '../core/telemetry/recorder';
import { layoutOf } from '../sharding/layout';
import { serverConnections, replicaSetStatus } from './server-side';
import { watchLive } from './status-feed';

const LINES_IN_A_TASK = 5_000;

export function clusterFeature({ connections, files, telemetrySources }: Core): Handlers<typeof clusterContract> {
  telemetrySources.register('client', ({ connectionId }) => connections.live(connectionId).telemetry);
  return {
    watch: ({ connectionId }, emit) => watchLive(connections.live(connectionId).telemetry, emit),

    overview: ({ source: name }, { page }) => {
      const source = telemetrySources.find(name, page);
      const { open, live, values, log, recorder } = source;
      return { ...overviewOf(source.trace, source.end()), open, live, values, log, recording: recorder?.status };
    },
    topology: ({ source, window: { cursor } }, { page }) => {
      const { trace } = telemetrySources.find(source, page);
      return { cluster: clusterAt(trace, cursor), changes: changesUntil(trace, cursor).slice(-limits.inspectorRows) };
    },
    pools: ({ source, window }, { page }) => poolsOf(telemetrySources.find(source, page).trace, window),
    lanes: ({ source, window }, { page }) => lanesOf(telemetrySources.find(source, page).trace, window),
    commands: ({ source, window, filter }, { page }) =>
      commandsOf(telemetrySources.find(source, page).trace, window, filter),
    events: ({ source, window, filter }, { page }) =>
      eventsOf(telemetrySources.find(source, page).trace, window, filter),
    keepValues: ({ source, values }, { page }) => telemetrySources.find(source, page).keepValues(values),

    export: async ({ source, window, filter, format }, { page }) => {
      // The records are taken before the dialog opens, while they are still what the user sees.
      const records = recordsIn(telemetrySources.find(source, page).trace, window).filter(eventMatcher(filter));
      const file = await files.chooseToSave('Export events', format === 'json' ? 'events.jsonl' : 'events.log');
      if (!file) return undefined;
      let text = format === 'json' ? RECORDING_HEADER : '';
      for (const [index, record] of records.entries()) {
        text += eventLine(record, format);
        if (index % LINES_IN_A_TASK === 0) await nextTask();
      }
      await retryWhileInUse(() => writeFileAtomic(file, text, { mode: 0o600 }));
      return { file, records: records.length, bytes: text.length };
    },

    record: async ({ source: name }, { page }) => {
      const file = await files.chooseToSave('Save a recording', 'recording.jsonl');
      if (!file) return undefined;
      const source = telemetrySources.find(name, page);
      await source.recorder?.close();
      const recorder = new Recorder(file);
      for (const record of source.trace.events.list()) recorder.write(record);
      if (!source.open) return recorder.close();
      source.recorder = recorder;
      return undefined;
    },
    stopRecording: ({ source: name }, { page }) => {
      const source = telemetrySources.find(name, page);
      const { recorder } = source;
      source.recorder = undefined;
      return recorder?.close();
    },

    setStatus: ({ connectionId }, { signal }) => replicaSetStatus(connections.driver(connectionId), signal),
    layout: ({ connectionId }, { signal }) => layoutOf(connections.driver(connectionId), signal),
    serverConnections: ({ connectionId }, { signal }) => serverConnections(connections.live(connectionId), signal),
  };
}
