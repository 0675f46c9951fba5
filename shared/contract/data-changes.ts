import { nothing } from './common';
import { subscription } from './define';

/** The place that a write goes to. Without a database, it can be anywhere on the connection. */
export interface WritePlace {
  connectionId: string;
  database?: string;
  collection?: string;
}

export interface AnnouncedWrite extends WritePlace {
  /** A call waited for the write, so its caller knows of the change and can tell which views need no refresh. */
  awaited: boolean;
}

export const dataChangesContract = {
  /** Emits each write when it has ended. One that failed or was stopped is included, because it may be partly done. */
  watch: subscription(nothing).emits<AnnouncedWrite>(),
};
