import { useEffect, useEffectEvent, useState } from 'react';

const REPEAT_MS = 40;

/**
 * Gives the function that begins a drag, which lasts until the button comes up. `onMove` is repeated while the
 * pointer rests, so that a list can go on scrolling towards it.
 */
export function useDrag(onMove: (pointer: PointerEvent) => void): () => void {
  const [dragging, setDragging] = useState(false);
  const move = useEffectEvent(onMove);

  useEffect(() => {
    if (!dragging) return undefined;
    const ended = new AbortController();
    let pointer: PointerEvent | undefined;
    const follow = (event: PointerEvent): void => {
      pointer = event;
      move(event);
    };
    addEventListener('pointermove', follow, ended);
    for (const type of ['pointerup', 'pointercancel']) addEventListener(type, () => setDragging(false), ended);
    const timer = setInterval(() => pointer && move(pointer), REPEAT_MS);
    return () => {
      ended.abort();
      clearInterval(timer);
    };
  }, [dragging]);

  return () => setDragging(true);
}
