// This hook selects the cells of a table with the pointer.
import { useRef, useState, type MouseEvent, type RefObject } from 'react';
import { isMenuClick } from '../ui/keys';
import { useDrag } from '../ui/use-drag';
import { boundsOf, GUTTER, HEADER_HEIGHT, type CellBounds, type CellPosition, type CellRange } from './table-geometry';

export interface CellSelection {
  selection?: CellRange;
  bounds?: CellBounds;
  select: (focus: CellPosition, anchor?: CellPosition) => void;
  /** Selects the cell for a context menu, unless it is selected already, and returns the bounds of the selection. */
  aimAt: (cell: CellPosition) => CellBounds;
  onPointerDown: (event: MouseEvent) => void;
}

/** This margin keeps a point clear of the scroll bars. */
const EDGE = 4;

/** A row's number counts as column -1. */
export function cellOf(element: Element | null): CellPosition | undefined {
  const find = (name: string): string | undefined => element?.closest<HTMLElement>(`[data-${name}]`)?.dataset[name];
  const row = find('row');
  return row === undefined ? undefined : { row: Number(row), column: Number(find('column') ?? -1) };
}

/** Scrolls towards a pointer that has left the table, and gives the cell nearest to it. */
function cellTowards(scroller: HTMLElement, x: number, y: number): CellPosition | undefined {
  const { left, top } = scroller.getBoundingClientRect();
  const insideX = Math.max(left + GUTTER + EDGE, Math.min(x, left + scroller.clientWidth - EDGE));
  const insideY = Math.max(top + HEADER_HEIGHT + EDGE, Math.min(y, top + scroller.clientHeight - EDGE));
  scroller.scrollBy(x < left || x > insideX ? x - insideX : 0, y - insideY);
  return cellOf(document.elementFromPoint(insideX, insideY));
}

function encloses(outer: CellBounds, inner: CellBounds): boolean {
  return (
    inner.top >= outer.top && inner.bottom <= outer.bottom && inner.left >= outer.left && inner.right <= outer.right
  );
}

/** A selection lasts as long as `run` stays the same. */
export function useCellSelection(
  scroller: RefObject<HTMLElement | null>,
  lastColumn: number,
  run: string,
): CellSelection {
  const [made, setMade] = useState<CellRange & { run: string }>();
  const selection = made?.run === run ? made : undefined;
  const bounds = selection && boundsOf(selection);
  const dragsRows = useRef(false);
  const select = (focus: CellPosition, anchor: CellPosition = focus): void => setMade({ run, anchor, focus });

  /** A row's number stands for all of its cells. */
  const selectionTo = (cell: CellPosition, anchor: CellPosition = cell): CellRange =>
    cell.column < 0
      ? { focus: { row: cell.row, column: 0 }, anchor: { row: anchor.row, column: lastColumn } }
      : { focus: cell, anchor };

  const startDrag = useDrag(({ clientX, clientY }) => {
    const cell = scroller.current && cellTowards(scroller.current, clientX, clientY);
    if (!cell || !selection) return;
    const column = dragsRows.current || cell.column < 0 ? selection.focus.column : cell.column;
    if (cell.row !== selection.focus.row || column !== selection.focus.column)
      select({ row: cell.row, column }, selection.anchor);
  });

  const onPointerDown = (event: MouseEvent): void => {
    const cell = cellOf(event.target as Element);
    if (!cell || event.button !== 0 || isMenuClick(event)) return;
    setMade({ run, ...selectionTo(cell, event.shiftKey ? selection?.anchor : undefined) });
    dragsRows.current = cell.column < 0;
    startDrag();
  };

  const aimAt = (cell: CellPosition): CellBounds => {
    const fresh = selectionTo(cell);
    const aimed = boundsOf(fresh);
    if (bounds && encloses(bounds, aimed)) return bounds;
    setMade({ run, ...fresh });
    return aimed;
  };

  return { selection, bounds, select, aimAt, onPointerDown };
}
