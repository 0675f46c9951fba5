import { useCallback, useEffect, useState } from 'react';
import { errorData, type ErrorData } from '../../shared/errors';

/** Neither is set while the answer is on its way. */
export interface Answer<T> {
  value?: T;
  error?: ErrorData;
}

export interface Asked<T> extends Answer<T> {
  /** The last answer stays on show meanwhile. */
  reload: () => void;
  /** The last value, even if it answered an earlier request. */
  latest?: T;
}

/** Asks again when `request` changes, and cancels when it does or the component goes. With `everyMs` it keeps asking. */
export function useRequest<T>(request: (signal: AbortSignal) => Promise<T>, everyMs?: number): Asked<T> {
  const [answer, setAnswer] = useState<Answer<T> & { request?: unknown; latest?: T }>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((last) => last + 1), []);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    void request(signal)
      .then(
        (value) => signal.aborted || setAnswer({ request, value, latest: value }),
        (error: unknown) => signal.aborted || setAnswer(({ latest }) => ({ request, error: errorData(error), latest })),
      )
      .then(() => {
        if (everyMs && !signal.aborted) timer = window.setTimeout(reload, everyMs);
      });
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [request, round, everyMs, reload]);
  return answer.request === request ? { ...answer, reload } : { latest: answer.latest, reload };
}
