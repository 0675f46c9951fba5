// Selecting the cells of a table with the pointer.
import { useEffect, useEffectEvent, useState, type MouseEvent, type RefObject } from 'react';
import { boundsOf, GUTTER, HEADER_HEIGHT, type Bounds, type Cell, type Selection } from './table-geometry';

export interface CellSelection {
  selection?: Selection;
  bounds?: Bounds;
  /** The cell that single-value actions apply to: the one right-clicked, or else the focused one. */
  pointed?: Cell;
  select: (focus: Cell, anchor?: Cell) => void;
  onPointerDown: (event: MouseEvent) => void;
}

const DRAG_STEP_MS = 40;
/** Keeps a point clear of the scroll bars. */
const EDGE = 4;

/** A row's number counts as column -1. */
function cellOf(element: Element | null): Cell | undefined {
  const find = (name: string): string | undefined => element?.closest<HTMLElement>(`[data-${name}]`)?.dataset[name];
  const row = find('row');
  return row === undefined ? undefined : { row: Number(row), column: Number(find('column') ?? -1) };
}

/** Scrolls towards a pointer that has left the table, and gives the cell nearest to it. */
function cellTowards(scroller: HTMLElement, x: number, y: number): Cell | undefined {
  const { left, top } = scroller.getBoundingClientRect();
  const insideX = Math.max(left + GUTTER + EDGE, Math.min(x, left + scroller.clientWidth - EDGE));
  const insideY = Math.max(top + HEADER_HEIGHT + EDGE, Math.min(y, top + scroller.clientHeight - EDGE));
  scroller.scrollBy(x < left || x > insideX ? x - insideX : 0, y - insideY);
  return cellOf(document.elementFromPoint(insideX, insideY));
}

/** A selection lasts as long as `run` stays the same. */
export function useCellSelection(
  scroller: RefObject<HTMLElement | null>,
  lastColumn: number,
  run: string,
): CellSelection {
  const [made, setState] = useState<{ run: string; selection?: Selection; pointed?: Cell }>();
  const state = made?.run === run ? made : undefined;
  const [drag, setDrag] = useState<{ wholeRows: boolean }>();
  const selection = state?.selection;
  const bounds = selection && boundsOf(selection);
  const select = (focus: Cell, anchor: Cell = focus): void =>
    setState({ run, selection: { anchor, focus }, pointed: focus });

  const dragTo = useEffectEvent(({ clientX, clientY }: PointerEvent) => {
    const cell = scroller.current && cellTowards(scroller.current, clientX, clientY);
    if (!cell || !selection) return;
    const column = drag?.wholeRows || cell.column < 0 ? selection.focus.column : cell.column;
    if (cell.row !== selection.focus.row || column !== selection.focus.column)
      select({ row: cell.row, column }, selection.anchor);
  });

  useEffect(() => {
    if (!drag) return;
    const ended = new AbortController();
    let pointer: PointerEvent | undefined;
    addEventListener('pointermove', (event) => dragTo((pointer = event)), ended);
    addEventListener('pointerup', () => setDrag(undefined), ended);
    const timer = setInterval(() => pointer && dragTo(pointer), DRAG_STEP_MS);
    return () => {
      ended.abort();
      clearInterval(timer);
    };
  }, [drag]);

  const onPointerDown = ({ target, button, shiftKey }: MouseEvent): void => {
    const cell = cellOf(target as Element);
    if (!cell) return;
    const inside =
      bounds &&
      cell.row >= bounds.top &&
      cell.row <= bounds.bottom &&
      cell.column >= bounds.left &&
      cell.column <= bounds.right;
    const anchor = shiftKey ? selection?.anchor : undefined;
    if (button === 2 && inside) setState({ run, selection, pointed: cell });
    else if (cell.column < 0) select({ row: cell.row, column: 0 }, { row: (anchor ?? cell).row, column: lastColumn });
    else select(cell, anchor);
    if (button === 0) setDrag({ wholeRows: cell.column < 0 });
  };

  return { selection, pointed: state?.pointed, bounds, select, onPointerDown };
}
