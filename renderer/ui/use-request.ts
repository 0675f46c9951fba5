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

/** Asks again when `request` changes, and cancels when it does or the component goes. With `everyMs` it keeps asking, while `again` holds for the answer. */
export function useRequest<T>(
  request: (signal: AbortSignal) => Promise<T>,
  everyMs?: number,
  again?: (answer: Answer<T>) => boolean,
): Asked<T> {
  const [answer, setAnswer] = useState<Answer<T> & { request?: unknown; latest?: T }>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((last) => last + 1), []);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    // Nobody reads the answer while the window is hidden, so the next request waits until it is shown.
    const reloadOnceVisible = (): void =>
      document.hidden ? document.addEventListener('visibilitychange', reload, { once: true, signal }) : reload();
    void request(signal)
      .then(
        (value): Answer<T> => ({ value }),
        (error: unknown): Answer<T> => ({ error: errorData(error) }),
      )
      .then((next) => {
        if (signal.aborted) return;
        setAnswer(({ latest }) => ({ ...next, request, latest: next.error ? latest : next.value }));
        if (everyMs && (again?.(next) ?? true)) timer = window.setTimeout(reloadOnceVisible, everyMs);
      });
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [request, round, everyMs, again, reload]);
  return answer.request === request ? { ...answer, reload } : { latest: answer.latest, reload };
}
