import { ArrowDown, ArrowUp, ChevronsLeft, ChevronsRight } from 'lucide-react';
import type { PointerEvent, ReactNode } from 'react';
import { fieldLabel } from './outline-rows';
import { NARROWEST, typesLabel, type PlacedColumn } from './table-geometry';

export interface ColumnControls {
  direction(column: PlacedColumn): 1 | -1 | undefined;
  /** Returns undefined for a column that cannot be sorted by. */
  sorter(column: PlacedColumn): ((keepOthers: boolean) => void) | undefined;
  /** Sorts by this column alone, from the largest value. */
  sortDescending(column: PlacedColumn): void;
  expand(column: PlacedColumn): void;
  /** Folds the column and its siblings back into their parent. */
  collapse(column: PlacedColumn): void;
  /** A width that is not `final` is only shown, not stored. */
  resize(column: PlacedColumn, width: number, final: boolean): void;
}

function startResize(event: PointerEvent<HTMLElement>, column: PlacedColumn, controls: ColumnControls): void {
  const handle = event.currentTarget;
  const widthAt = (x: number): number => Math.max(NARROWEST, Math.round(column.width + x - event.clientX));
  handle.setPointerCapture(event.pointerId);
  handle.onpointermove = ({ clientX }): void => controls.resize(column, widthAt(clientX), false);
  handle.onpointerup = ({ clientX }): void => {
    handle.onpointermove = null;
    handle.onpointerup = null;
    controls.resize(column, widthAt(clientX), true);
  };
}

export function HeaderCell({ column, controls }: { column: PlacedColumn; controls: ColumnControls }): ReactNode {
  const name = column.path.map(fieldLabel).join('.');
  const parent = column.path.slice(0, -1).map(fieldLabel).join('.');
  const direction = controls.direction(column);
  const sort = controls.sorter(column);
  return (
    <div
      role="columnheader"
      className="table-heading"
      style={{ width: column.width }}
      data-heading={column.index}
      aria-label={name}
      aria-colindex={column.index + 2}
      aria-sort={direction && (direction === 1 ? 'ascending' : 'descending')}
    >
      {parent && (
        <button
          type="button"
          className="table-fold"
          tabIndex={-1}
          aria-label={`Collapse ${parent}`}
          title={`Collapse ${parent}`}
          onClick={() => controls.collapse(column)}
        >
          <ChevronsLeft />
        </button>
      )}
      <div
        className="table-title"
        title={sort ? `Sort by ${name}. Shift-click to add to the sort.` : `${name} cannot be sorted by here.`}
        onClick={(event) => sort?.(event.shiftKey)}
      >
        <span className="table-name">
          <span className="clip">{name}</span>
          {direction && (direction === 1 ? <ArrowUp /> : <ArrowDown />)}
        </span>
        <span className="table-types clip">{typesLabel(column)}</span>
      </div>
      {column.expandable && (
        <button
          type="button"
          className="table-fold"
          tabIndex={-1}
          aria-label={`Expand ${name}`}
          title={`Expand ${name} into columns`}
          onClick={() => controls.expand(column)}
        >
          <ChevronsRight />
        </button>
      )}
      <span className="table-resize" onPointerDown={(event) => startResize(event, column, controls)} />
    </div>
  );
}
