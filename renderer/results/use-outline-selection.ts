// This hook holds the cursor of a tree or a JSON view, and the rows selected with it. The browser's own selection
// cannot serve for several rows: it knows only those that are drawn, with their long values cut.
import { useState, type MouseEvent, type RefObject } from 'react';
import type { Outline } from '../../shared/documents/outline';
import { spanBetween, type OutlineSpan } from '../../shared/documents/span';
import { isMenuClick } from '../ui/keys';
import { useDrag } from '../ui/use-drag';

export interface OutlineSelection {
  /** The cursor's row, which is negative while there is none. */
  focus: number;
  /** This is present when more than the cursor's row is selected. */
  span?: OutlineSpan;
  select: (row: number, extend?: boolean) => void;
  selectAll: () => void;
  onPointerDown: (event: MouseEvent) => void;
}

/** This margin keeps a point clear of the edges and the scroll bars. */
const EDGE = 4;

/** Returns the position of the row that holds `element`, or -1. */
export function rowIndexOf(element: Element | null): number {
  return Number(element?.closest<HTMLElement>('.outline-row')?.dataset.index ?? -1);
}

/** Scrolls towards a pointer that has left the list, and gives the row nearest to it. */
function rowTowards(scroller: HTMLElement, y: number): number {
  const { left, top } = scroller.getBoundingClientRect();
  const insideY = Math.max(top + EDGE, Math.min(y, top + scroller.clientHeight - EDGE));
  scroller.scrollBy(0, y - insideY);
  return rowIndexOf(document.elementFromPoint(left + scroller.clientWidth / 2, insideY));
}

export function useOutlineSelection(outline: Outline, scroller: RefObject<HTMLElement | null>): OutlineSelection {
  const { rowCount, releasedRows } = outline;
  // These count from the start of the whole result, so that they outlast released documents.
  const [{ cursor, anchor, all }, setState] = useState({ cursor: -1, anchor: -1, all: false });
  const focus = Math.min(cursor - releasedRows, rowCount - 1);
  const rowNear = (row: number): ReturnType<Outline['rowAt']> =>
    outline.rowAt(Math.max(0, Math.min(row, rowCount - 1)));
  const from = rowNear(all ? 0 : anchor - releasedRows);
  const to = rowNear(all ? rowCount : focus);
  const extended = all || (anchor !== cursor && focus >= 0);
  const span = extended && from && to ? spanBetween(from, to) : undefined;

  const select = (row: number, extend: boolean = false): void => {
    const moved = row + releasedRows;
    // Text that was selected elsewhere would be copied in place of the row.
    if (moved !== cursor) getSelection()?.removeAllRanges();
    setState({ cursor: moved, anchor: extend && anchor >= 0 ? anchor : moved, all: false });
  };

  const selectAll = (): void => {
    getSelection()?.removeAllRanges();
    setState({ cursor, anchor, all: true });
  };

  const startDrag = useDrag(({ clientY }) => {
    const row = scroller.current ? rowTowards(scroller.current, clientY) : -1;
    if (row >= 0 && row !== focus) select(row, true);
  });

  const onPointerDown = (event: MouseEvent): void => {
    const row = rowIndexOf(event.target as Element);
    if (row < 0 || event.button !== 0 || isMenuClick(event)) return;
    select(row, event.shiftKey);
    startDrag();
  };

  return { focus, span, select, selectAll, onPointerDown };
}
