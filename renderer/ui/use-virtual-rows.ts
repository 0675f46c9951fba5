// All rows have one height, so that a position can be calculated. General virtualisers keep a record for every row and
// stop at the tallest element a browser allows, and one document can unfold into millions of rows.
import {
  useCallback,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type CSSProperties,
  type KeyboardEvent,
  type RefObject,
} from 'react';
import { shallow } from 'zustand/shallow';

export const ROW_HEIGHT = 24;
const OVERSCAN = 2;
const TALLEST = 15_000_000;

/** The caller keeps this, so that a list returns to its place after being unmounted. */
export interface ScrollMemory {
  top: number;
  left: number;
  releasedRows: number;
}

interface Options {
  count: number;
  rowHeight?: number;
  /** The height of a sticky header inside the scroller. */
  header?: number;
  /** The number of rows that have ever been dropped from the start. */
  releasedRows?: number;
  /** A new memory takes the list to the place that it holds. */
  memory?: ScrollMemory;
  /**
   * The list takes the focus when it appears and nothing has it, as happens after the list that it replaces has gone.
   */
  takesFocus?: boolean;
}

export interface VirtualRows {
  scroller: RefObject<HTMLDivElement | null>;
  /** The rows to draw. */
  indexes: number[];
  firstVisible: number;
  lastVisible: number;
  left: number;
  width: number;
  /** The styles of the element that gives the list its height, and of the one inside it that holds the rows. */
  spacerStyle: CSSProperties;
  rowsStyle: CSSProperties;
  reveal: (row: number) => void;
  /** Returns the row that a navigation key leads to from `row`, or undefined for any other key. */
  step: (event: KeyboardEvent, row: number) => number | undefined;
}

export function newScrollMemory(): ScrollMemory {
  return { top: 0, left: 0, releasedRows: 0 };
}

export function useVirtualRows({
  count,
  rowHeight = ROW_HEIGHT,
  header = 0,
  releasedRows = 0,
  memory,
  takesFocus,
}: Options): VirtualRows {
  const scroller = useRef<HTMLDivElement>(null);
  const [own] = useState(newScrollMemory);
  const place = memory ?? own;
  const [measured, setBox] = useState(() => ({ ...place, place, width: 0, height: 0 }));
  const box = measured.place === place ? measured : { ...measured, ...place };
  const height = Math.max(0, box.height - header);
  const total = count * rowHeight;
  const scale = total > TALLEST ? (total - height) / (TALLEST - height) : 1;

  const read = useCallback(() => {
    const element = scroller.current;
    if (!element) return;
    Object.assign(place, { top: element.scrollTop, left: element.scrollLeft });
    const next = { ...place, place, width: element.clientWidth, height: element.clientHeight };
    setBox((now) => (shallow(now, next) ? now : next));
  }, [place]);

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    element.scrollTo(place.left, place.top);
    const observer = new ResizeObserver(read);
    observer.observe(element);
    element.addEventListener('scroll', read, { passive: true });
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', read);
    };
  }, [place, read]);

  // This is not in the layout effect, so that making the rows is a task of its own.
  useEffect(read, [read]);

  useLayoutEffect(() => {
    if (releasedRows === place.releasedRows || !scroller.current) return;
    scroller.current.scrollTop = place.top - ((releasedRows - place.releasedRows) * rowHeight) / scale;
    place.releasedRows = releasedRows;
    read();
  }, [place, read, releasedRows, rowHeight, scale]);

  useLayoutEffect(() => {
    if (takesFocus && document.activeElement === document.body) scroller.current?.focus({ preventScroll: true });
  }, [takesFocus]);

  const top = Math.max(0, Math.min(box.top * scale - (releasedRows - box.releasedRows) * rowHeight, total - height));
  const firstVisible = Math.floor(top / rowHeight);
  const lastVisible = Math.min(count - 1, Math.floor((top + height) / rowHeight));
  const first = Math.max(0, firstVisible - OVERSCAN);
  const length = box.height === 0 ? 0 : Math.max(0, Math.min(count, lastVisible + 1 + OVERSCAN) - first);
  const page = Math.max(1, Math.floor(height / rowHeight) - 1);

  return {
    scroller,
    indexes: Array.from({ length }, (_, index) => first + index),
    firstVisible,
    lastVisible,
    left: box.left,
    width: box.width,
    spacerStyle: { height: Math.min(total, TALLEST), position: 'relative', overflowY: 'clip' },
    rowsStyle: { position: 'relative', top: top / scale - top + first * rowHeight },
    reveal: (row) => {
      const element = scroller.current;
      if (!element) return;
      const start = row * rowHeight;
      const now = element.scrollTop * scale;
      if (start < now) element.scrollTop = Math.floor(start / scale);
      else if (start + rowHeight > now + height) element.scrollTop = Math.ceil((start + rowHeight - height) / scale);
    },
    step: ({ key }, row) => {
      const to = {
        ArrowDown: row + 1,
        ArrowUp: row - 1,
        PageDown: row + page,
        PageUp: row - page,
        Home: 0,
        End: count - 1,
      }[key];
      return to === undefined ? undefined : Math.max(0, Math.min(count - 1, to));
    },
  };
}
