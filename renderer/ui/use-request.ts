import { useEffect, useState } from 'react';
import { errorData, type ErrorData } from '../../shared/errors';

/** Neither is set while the answer is on its way. */
export interface Answer<T> {
  value?: T;
  error?: ErrorData;
}

/** Asks again when `request` changes, and cancels when it does or the component goes. */
export function useRequest<T>(request: (signal: AbortSignal) => Promise<T>): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T> & { request?: unknown }>({});
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    request(signal).then(
      (value) => signal.aborted || setAnswer({ request, value }),
      (error: unknown) => signal.aborted || setAnswer({ request, error: errorData(error) }),
    );
    return () => controller.abort();
  }, [request]);
  return answer.request === request ? answer : {};
}
