import { setImmediate as nextTask } from 'node:timers/promises';
import writeFileAtomic from 'write-file-atomic';
import type { clusterContract, SourceName } from '../../shared/contract/cluster';
import { limits } from '../../shared/limits';
import { RECORDING_HEADER } from '../../shared/telemetry/logs/recorded-lines';
import { changesUntil, clusterAt } from '../../shared/telemetry/views/cluster';
import { commandsOf } from '../../shared/telemetry/views/commands';
import { eventLine, eventMatcher, eventsOf, recordsIn } from '../../shared/telemetry/views/events';
import { overviewOf } from '../../shared/telemetry/views/overview';
import { lanesOf, poolsOf } from '../../shared/telemetry/views/pools';
import type { Connections } from '../core/connections/connections';
import type { DesktopFiles } from '../core/files/desktop-files';
import type { Handlers } from '../core/ipc/handlers';
import { retryWhileInUse } from '../core/platform/file-in-use';
import { Recorder } from '../core/telemetry/recorder';
import type { TelemetrySource } from '../core/telemetry/source';
import type { Logs } from '../driver-logs/logs';
import type { Lab } from '../lab/lab';
import { layoutOf } from '../sharding/layout';
import { serverConnections, setStatus } from './server-side';
import { watchLive } from './status-feed';

const LINES_IN_A_TASK = 5_000;

export function clusterHandlers(
  connections: Connections,
  lab: Lab,
  logs: Logs,
  files: DesktopFiles,
): Handlers<typeof clusterContract> {
  const sourceOf = (name: SourceName): TelemetrySource =>
    name.kind === 'log'
      ? logs.get(name.file)
      : name.kind === 'lab'
        ? lab.sourceOf(name.runId)
        : connections.live(name.connectionId).telemetry;
  return {
    watch: ({ connectionId }, emit) => watchLive(connections.live(connectionId).telemetry, emit),

    overview: ({ source: name }) => {
      const source = sourceOf(name);
      const { open, live, values, log, recorder } = source;
      return { ...overviewOf(source.trace, source.end()), open, live, values, log, recording: recorder?.status };
    },
    topology: ({ source, window: { cursor } }) => {
      const { trace } = sourceOf(source);
      return { cluster: clusterAt(trace, cursor), changes: changesUntil(trace, cursor).slice(-limits.inspectorRows) };
    },
    pools: ({ source, window }) => poolsOf(sourceOf(source).trace, window),
    lanes: ({ source, window }) => lanesOf(sourceOf(source).trace, window),
    commands: ({ source, window, filter }) => commandsOf(sourceOf(source).trace, window, filter),
    events: ({ source, window, filter }) => eventsOf(sourceOf(source).trace, window, filter),
    keepValues: ({ source, values }) => sourceOf(source).keepValues(values),

    export: async ({ source, window, filter, format }) => {
      // The records are taken before the dialog opens, while they are still what the user sees.
      const records = recordsIn(sourceOf(source).trace, window).filter(eventMatcher(filter));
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

    record: async ({ source: name }) => {
      const file = await files.chooseToSave('Save a recording', 'recording.jsonl');
      if (!file) return undefined;
      const source = sourceOf(name);
      await source.recorder?.close();
      const recorder = new Recorder(file);
      for (const record of source.trace.events.list()) recorder.write(record);
      if (!source.open) return recorder.close();
      source.recorder = recorder;
      return undefined;
    },
    stopRecording: ({ source: name }) => {
      const source = sourceOf(name);
      const { recorder } = source;
      source.recorder = undefined;
      return recorder?.close();
    },

    setStatus: ({ connectionId }, { signal }) => setStatus(connections.driver(connectionId), signal),
    layout: ({ connectionId }, { signal }) => layoutOf(connections.driver(connectionId), signal),
    serverConnections: ({ connectionId }, { signal }) => serverConnections(connections.live(connectionId), signal),
  };
}
