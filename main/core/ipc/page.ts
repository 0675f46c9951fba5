import { Signal } from '../async/signal';

/**
 * A value of this class stands for one load of the window's page. It closes when the page reloads, crashes or is
 * closed.
 */
export class LoadedPage {
  readonly closed: Signal = new Signal();
}

/** Returns a function that gives each page a value of its own, which is made on first use and closed with the page. */
export function perPage<T>(create: () => T, close: (value: T) => unknown): (page: LoadedPage) => T {
  const values = new WeakMap<LoadedPage, T>();
  return (page) => {
    const existing = values.get(page);
    if (existing !== undefined) return existing;
    const value = create();
    values.set(page, value);
    page.closed.listen(() => void close(value));
    return value;
  };
}
