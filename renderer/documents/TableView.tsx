import { Sheet } from 'lucide-react';
import { use, useEffect, useEffectEvent, useId, useMemo, type KeyboardEvent, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { spreadsheetText } from '../../shared/documents/spreadsheet';
import { plural } from '../../shared/quantities';
import { compareActions } from '../editing/compare';
import { ContextMenu, MODIFIER, type Actions } from '../ui/Menu';
import { copyText } from '../ui/toasts';
import { useVirtualRows } from '../ui/use-virtual-rows';
import { usePrintOptions } from '../workspace/settings';
import { COMPUTED, Editing, type Spot } from './editor';
import { DocumentSource, refineActions } from './refine';
import type { ResultState } from './results';
import { GUTTER, HEADER_HEIGHT, NARROWEST, type Cell } from './table-geometry';
import './table.css';
import { HeaderCell } from './TableHeader';
import { TableRow } from './TableRow';
import { useCellSelection } from './use-cell-selection';
import { columnActions, useColumns, type TableSettings } from './use-columns';
import { valueActions, viewValue } from './value-actions';

interface Props extends TableSettings {
  state: ResultState;
  onShow: (first: number, last: number) => void;
  onFocusRow: (row: number) => void;
}

const RESIZE_STEP = 20;
const COLUMN_OVERSCAN = 60;

export function TableView({ state, onShow, onFocusRow, ...settings }: Props): ReactNode {
  const { documents, released, views } = state;
  const source = use(DocumentSource);
  const editor = use(Editing);
  const focusId = useId();
  const options = usePrintOptions();
  const { columns, controls } = useColumns(state, settings);
  const list = useVirtualRows({
    count: documents.length,
    header: HEADER_HEIGHT,
    releasedRows: released,
    memory: views.scroll.table,
    takesFocus: true,
  });
  const lastColumn = columns.length - 1;
  const { selection, bounds, pointed, select, onPointerDown } = useCellSelection(list.scroller, lastColumn, views.id);

  const firstInView = columns.findIndex(({ left, width }) => left + width > list.left + GUTTER - COLUMN_OVERSCAN);
  const lastInView = columns.findLastIndex(({ left }) => left < list.left + list.width + COLUMN_OVERSCAN);
  const inView = useMemo(
    () => columns.slice(Math.max(0, firstInView), lastInView + 1),
    [columns, firstInView, lastInView],
  );

  useEffect(
    () => onShow(list.firstVisible, list.lastVisible),
    [onShow, list.firstVisible, list.lastVisible, documents],
  );

  // The focused cell stays in sight, also when the selected document opens over it.
  const revealFocus = useEffectEvent(() => {
    const [column, element] = [selection && columns[selection.focus.column], list.scroller.current];
    if (!column || !element) return;
    element.scrollLeft = Math.min(
      column.left - GUTTER,
      Math.max(element.scrollLeft, column.left + column.width - list.width),
    );
  });
  useEffect(() => revealFocus(), [selection?.focus.column, list.width]);

  const moveTo = (focus: Cell, extend: boolean): void => {
    select(focus, extend ? selection?.anchor : focus);
    list.reveal(focus.row - released);
    onFocusRow(focus.row);
  };

  const focused = (): Spot | undefined => {
    const [document, column] = pointed ? [documents[pointed.row - released], columns[pointed.column]] : [];
    if (!document) return undefined;
    const cell = list.scroller.current?.querySelector(
      `[data-row="${pointed?.row}"] > [data-column="${pointed?.column}"]`,
    );
    const node = column ? document.at(column.path) : document;
    return {
      document,
      path: column?.path ?? [],
      node,
      element: cell ?? list.scroller.current,
      usualType: column?.types.find((type) => type !== 'null'),
    };
  };

  const selectedRows = (): BsonNode[] =>
    bounds ? documents.slice(Math.max(0, bounds.top - released), Math.max(0, bounds.bottom - released + 1)) : [];

  const edit = (): void => {
    const spot = focused();
    if (spot && editor) editor.edit(spot);
    else viewValue(spot, COMPUTED);
  };

  const copy = (headers: boolean): void => {
    if (!bounds) return;
    const rows = selectedRows();
    const paths = columns.slice(bounds.left, bounds.right + 1).map(({ path }) => path);
    copyText(plural(rows.length * paths.length, 'cell'), () => spreadsheetText(rows, paths, { ...options, headers }));
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey } = event;
    const command = event.ctrlKey || event.metaKey;
    const { row, column } = selection?.focus ?? { row: released, column: 0 };
    const here = columns[column];
    const sideways = key === 'ArrowLeft' ? -1 : key === 'ArrowRight' ? 1 : 0;
    const toRow = list.step(event, row - released);
    if (sideways && event.altKey && here)
      controls.resize(here, Math.max(NARROWEST, here.width + sideways * RESIZE_STEP), true);
    else if (sideways) moveTo({ row, column: Math.max(0, Math.min(lastColumn, column + sideways)) }, shiftKey);
    else if ((key === 'Home' || key === 'End') && !command)
      moveTo({ row, column: key === 'Home' ? 0 : lastColumn }, shiftKey);
    else if (toRow !== undefined) moveTo({ row: selection ? toRow + released : row, column }, shiftKey);
    else if (command && key === 'a')
      select({ row: released, column: 0 }, { row: released + documents.length - 1, column: lastColumn });
    else if (command && key.toLowerCase() === 'c') copy(shiftKey);
    else if (key === 'Enter' || key === 'F2') edit();
    else if (key === ' ') viewValue(focused());
    else if (key === 'Delete') editor?.removeDocuments(selectedRows());
    else return;
    event.preventDefault();
  };

  const actions = (): Actions => {
    const column = pointed && columns[pointed.column];
    const spot = focused();
    if (!spot || !column) return [];
    return [
      ...(editor?.actions(spot, selectedRows()) ?? []),
      refineActions(source, spot),
      [
        { label: 'Copy cells', icon: Sheet, shortcut: `${MODIFIER}C`, run: () => copy(false) },
        { label: 'Copy cells with headers', icon: Sheet, shortcut: `${MODIFIER}Shift+C`, run: () => copy(true) },
      ],
      ...valueActions(spot),
      compareActions(source?.target, spot.document, selectedRows()),
      columnActions(column, controls),
    ];
  };

  const drawRow = (index: number): ReactNode => {
    const [document, row] = [documents[index], index + released];
    const selected = bounds && row >= bounds.top && row <= bounds.bottom ? bounds : { left: -1, right: -1 };
    const focus = selection?.focus.row === row ? selection.focus.column : -1;
    return (
      document && (
        <TableRow
          key={row}
          {...{ document, row, options, focus, focusId }}
          columns={inView}
          mark={editor?.mark}
          from={selected.left}
          to={selected.right}
        />
      )
    );
  };

  const width = columns.reduce((sum, column) => sum + column.width, GUTTER);
  const focusDrawn =
    selection &&
    list.indexes.includes(selection.focus.row - released) &&
    inView.some(({ index }) => index === selection.focus.column);
  return (
    <ContextMenu actions={actions}>
      <div
        ref={list.scroller}
        className="scroller table"
        role="grid"
        aria-label="Documents"
        aria-multiselectable
        aria-rowcount={state.more === 'none' ? released + documents.length + 1 : -1}
        aria-colcount={columns.length + 1}
        aria-activedescendant={focusDrawn ? focusId : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div role="row" className="table-head" aria-rowindex={1} style={{ width, height: HEADER_HEIGHT }}>
          <div
            role="columnheader"
            className="row-number"
            aria-colindex={1}
            style={{ marginRight: (inView[0]?.left ?? GUTTER) - GUTTER }}
          >
            <span className="visually-hidden">Row</span>
          </div>
          {inView.map((column) => (
            <HeaderCell key={column.key} column={column} controls={controls} />
          ))}
        </div>
        <div
          className="table-body mono"
          style={{ ...list.spacerStyle, width }}
          onPointerDown={onPointerDown}
          onDoubleClick={({ target }) => {
            const spot = focused();
            if (spot && editor && (target as Element).closest('.row-number')) editor.editText(spot.document);
            else edit();
          }}
          onClick={() => selection && onFocusRow(selection.focus.row)}
        >
          <div style={list.rowsStyle}>{list.indexes.map(drawRow)}</div>
        </div>
      </div>
    </ContextMenu>
  );
}
