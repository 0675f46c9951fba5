import { useEffect, useState } from 'react';

const TYPING_PAUSE_MS = 600;

/** The value once it has stopped changing, and nothing before: half-typed text is not yet a mistake. */
export function useSettled<T>(value: T): T | undefined {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled === value ? value : undefined;
}
