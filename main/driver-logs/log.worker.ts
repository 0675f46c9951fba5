// This thread reads one log and keeps its trace. Only the views that the inspector draws cross to the main thread.
import { inspectorOf, type Inspector } from '../core/telemetry/inspector';
import { serve } from '../workers/serve';
import { LogSource, type LogSettings } from './log-source';

let log: LogSource;
let inspector: Inspector;

const methods = {
  open(settings: LogSettings): void {
    log = new LogSource(settings);
    inspector = inspectorOf(log);
  },
  reread: (detailUntil: number | undefined): void => log.read(detailUntil),
  inspect: (method: keyof Inspector, input: unknown): unknown => inspector[method](input as never),
};

export type LogMethods = typeof methods;

serve(methods);
