import { useRef, useState } from 'react';
import { errorData, isCancelled, type ErrorData } from '../../shared/errors';

export interface RunningAction {
  /** This does nothing until the last run has ended, so a double click acts once. */
  run: () => void;
  running: boolean;
  error?: ErrorData;
}

/** Runs an action that a button starts, and keeps its failure for showing beside the button. */
export function useAction(action: () => Promise<unknown>): RunningAction {
  const [state, setState] = useState<Omit<RunningAction, 'run'>>({ running: false });
  const busy = useRef(false);
  const run = (): void => {
    if (busy.current) return;
    busy.current = true;
    setState({ running: true });
    void action()
      .then(
        () => undefined,
        (cause: unknown) => (isCancelled(cause) ? undefined : errorData(cause)),
      )
      .then((error) => {
        busy.current = false;
        setState({ running: false, error });
      });
  };
  return { ...state, run };
}
