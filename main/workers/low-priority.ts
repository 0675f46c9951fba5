import { setPriority } from 'node:os';

/** At this niceness a thread still gets a third of a normal one's share, so a busy machine does not starve it. */
const NICENESS = 5;

/**
 * Lets the main thread and the window go first when the processors are busy. Only Linux gives each thread a priority of
 * its own: elsewhere this call would slow the whole process, so it is not made.
 */
export function lowerThreadPriority(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(NICENESS);
  } catch {
    // The system refuses if the app already runs at a lower priority than this.
  }
}
