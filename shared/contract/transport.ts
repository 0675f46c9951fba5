import type { ErrorData } from '../errors';

export const CHANNEL = 'sextant';

export type Request =
  | { kind: 'call' | 'subscribe'; id: number; method: string; input: unknown }
  | { kind: 'cancel' | 'unsubscribe'; id: number };

export type Reply =
  { kind: 'result' | 'event'; id: number; value: unknown } | { kind: 'error'; id: number; error: ErrorData };

/** This is all that the preload script gives the page. */
export interface Transport {
  send(request: Request): void;
  listen(listener: (reply: Reply) => void): void;
  /** Returns the path of a dropped `File`, or an empty string if it is not on a disk. */
  pathOf(file: object): string;
}
