import type { ErrorData } from '../errors';

export const CHANNEL = 'sextant';

export type Request =
  | { kind: 'call' | 'subscribe'; id: number; method: string; input: unknown }
  | { kind: 'cancel' | 'unsubscribe'; id: number };

export type Reply =
  { kind: 'result' | 'event'; id: number; value: unknown } | { kind: 'error'; id: number; error: ErrorData };

/** All that the preload gives the page. */
export interface Transport {
  send(request: Request): void;
  listen(listener: (reply: Reply) => void): void;
  /** Where a dropped `File` is on the disk; empty if it is on none. */
  pathOf(file: object): string;
}
