import { useEffect, useState } from 'react';

const NOTICEABLE_MS = 250;

/**
 * Returns true once `busy` has lasted long enough to be worth showing. A delayed CSS transition would look the same,
 * but has the browser paint the whole view again on a layer of its own, just as the answer arrives.
 */
export function useNoticeableWait(busy: boolean): boolean {
  const [lasted, setLasted] = useState(false);
  useEffect(() => {
    if (!busy) return;
    const timer = setTimeout(() => setLasted(true), NOTICEABLE_MS);
    return () => {
      clearTimeout(timer);
      setLasted(false);
    };
  }, [busy]);
  return busy && lasted;
}
