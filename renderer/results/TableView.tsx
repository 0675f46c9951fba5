import { Copy, Sheet } from 'lucide-react';
import { use, useEffect, useEffectEvent, useId, useMemo, type KeyboardEvent, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { describeCopy } from '../../shared/documents/copied-text';
import { spreadsheetText } from '../../shared/documents/spreadsheet';
import { plural } from '../../shared/quantities';
import { usePrintOptions } from '../core/settings/settings-store';
import { holdsCommand, isDelete, isPressed, shortcutLabel } from '../ui/keys';
import { ContextMenu, type Actions } from '../ui/Menu';
import { copyText } from '../ui/toasts';
import { useVirtualRows } from '../ui/use-virtual-rows';
import { compareActions } from './compare';
import { copyDocuments, loadedOf } from './copying';
import { COMPUTED, DocumentEditorContext, type FieldOnScreen } from './document-editor';
import { ResultSourceContext, refineActions } from './refine';
import type { ResultState } from './result-set';
import {
  GUTTER,
  HEADER_HEIGHT,
  NARROWEST,
  type CellBounds,
  type CellPosition,
  type PlacedColumn,
} from './table-geometry';
import './table.css';
import { HeaderCell } from './TableHeader';
import { TableRow } from './TableRow';
import { cellOf, useCellSelection } from './use-cell-selection';
import { columnActions, useColumns, type TableSettings } from './use-columns';
import { valueActions, viewValue } from './value-actions';

interface Props extends TableSettings {
  state: ResultState;
  onShow: (first: number, last: number) => void;
  /** The pane of the selected document follows, and opens unless `opensPane` is false. */
  onFocusRow: (row: number, opensPane?: boolean) => void;
}

const RESIZE_STEP = 20;
const COLUMN_OVERSCAN = 60;

export function TableView({ state, onShow, onFocusRow, ...settings }: Props): ReactNode {
  const { documents, released, views } = state;
  const source = use(ResultSourceContext);
  const editor = use(DocumentEditorContext);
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
  const { selection, bounds, select, aimAt, onPointerDown } = useCellSelection(list.scroller, lastColumn, views.id);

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
    const column = selection && columns[selection.focus.column];
    const element = list.scroller.current;
    if (!column || !element) return;
    element.scrollLeft = Math.min(
      column.left - GUTTER,
      Math.max(element.scrollLeft, column.left + column.width - list.width),
    );
  });
  useEffect(() => revealFocus(), [selection?.focus.column, list.width]);

  const moveTo = (focus: CellPosition, extend: boolean): void => {
    select(focus, extend ? selection?.anchor : focus);
    list.reveal(focus.row - released);
    onFocusRow(focus.row);
  };

  const spotAt = (cell: CellPosition | undefined): FieldOnScreen | undefined => {
    const document = cell && documents[cell.row - released];
    if (!document) return undefined;
    const column = columns[cell.column];
    const element = list.scroller.current?.querySelector(`[data-row="${cell.row}"] > [data-column="${cell.column}"]`);
    return {
      document,
      path: column?.path ?? [],
      node: column ? document.at(column.path) : document,
      element: element ?? list.scroller.current,
      usualType: column?.types.find((type) => type !== 'null'),
    };
  };

  const rowsIn = ({ top, bottom }: CellBounds): BsonNode[] =>
    documents.slice(Math.max(0, top - released), Math.max(0, bottom - released + 1));

  const edit = (spot: FieldOnScreen | undefined): void => {
    if (spot && editor) editor.edit(spot);
    else viewValue(spot, COMPUTED);
  };

  const copy = (taken: CellBounds, headers: boolean): void => {
    const rows = rowsIn(taken);
    const paths = columns.slice(taken.left, taken.right + 1).map(({ path }) => path);
    const wholeRows = paths.length === columns.length;
    // Copying cells would leave out the fields that have no column, so whole documents are copied.
    if (wholeRows && views.columns.overflows) return copyDocuments(rows, loadedOf(state));
    const cells = plural(rows.length * paths.length, 'cell');
    const what = wholeRows ? `${plural(rows.length, 'document')} as ${cells}` : cells;
    const text = (): string => spreadsheetText(rows, paths, { ...options, headers });
    copyText(describeCopy(what, rows.length, loadedOf(state)), text);
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey } = event;
    const { row, column } = selection?.focus ?? { row: released, column: 0 };
    const here = columns[column];
    const sideways = key === 'ArrowLeft' ? -1 : key === 'ArrowRight' ? 1 : 0;
    const toRow = list.step(event, row - released);
    if (sideways && event.altKey && here)
      controls.resize(here, Math.max(NARROWEST, here.width + sideways * RESIZE_STEP), true);
    else if (sideways) moveTo({ row, column: Math.max(0, Math.min(lastColumn, column + sideways)) }, shiftKey);
    else if ((key === 'Home' || key === 'End') && !holdsCommand(event))
      moveTo({ row, column: key === 'Home' ? 0 : lastColumn }, shiftKey);
    else if (toRow !== undefined) moveTo({ row: selection ? toRow + released : row, column }, shiftKey);
    else if (isPressed(event, '$mod+A'))
      select({ row: released, column: 0 }, { row: released + documents.length - 1, column: lastColumn });
    else if (bounds && (isPressed(event, '$mod+C') || isPressed(event, '$mod+Shift+C'))) copy(bounds, shiftKey);
    else if (key === 'Enter' || key === 'F2') edit(spotAt(selection?.focus));
    else if (key === ' ') viewValue(spotAt(selection?.focus));
    else if (bounds && isDelete(event)) editor?.removeDocuments(rowsIn(bounds));
    else return;
    event.preventDefault();
  };

  const headerActions = (column: PlacedColumn): Actions => {
    const { index, path } = column;
    const cells = { top: released, bottom: released + documents.length - 1, left: index, right: index };
    return [
      columnActions(column, controls),
      [
        { label: 'Copy column', icon: Sheet, run: () => copy(cells, true) },
        { label: 'Copy field path', icon: Copy, run: () => copyText('the path', () => path.join('.')) },
      ],
    ];
  };

  const cellActions = (cell: CellPosition): Actions => {
    const spot = spotAt(cell);
    if (!spot) return [];
    const taken = aimAt(cell);
    onFocusRow(cell.row, false);
    const rows = rowsIn(taken);
    const column = columns[cell.column];
    return [
      ...(editor?.actions(spot, rows) ?? []),
      refineActions(source, spot),
      [
        { label: 'Copy cells', icon: Sheet, shortcut: shortcutLabel('$mod+C'), run: () => copy(taken, false) },
        {
          label: 'Copy cells with headers',
          icon: Sheet,
          shortcut: shortcutLabel('$mod+Shift+C'),
          run: () => copy(taken, true),
        },
        rows.length > 1 && {
          label: `Copy ${plural(rows.length, 'document')}`,
          icon: Copy,
          run: () => copyDocuments(rows, loadedOf(state)),
        },
      ],
      ...valueActions(spot),
      compareActions(source?.target, spot.document, rows),
      column ? columnActions(column, controls) : [],
    ];
  };

  const actionsAt = (pointed: Element): Actions => {
    const headed = columns[Number(pointed.closest<HTMLElement>('[data-heading]')?.dataset.heading ?? -1)];
    if (headed) return headerActions(headed);
    const cell = cellOf(pointed);
    return cell ? cellActions(cell) : [];
  };

  const drawRow = (index: number): ReactNode => {
    const document = documents[index];
    const row = index + released;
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
    <ContextMenu actions={actionsAt}>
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
            const spot = spotAt(cellOf(target as Element));
            if (spot?.path.length === 0 && editor) editor.editText(spot.document);
            else edit(spot);
          }}
          onClick={() => selection && onFocusRow(selection.focus.row)}
        >
          <div style={list.rowsStyle}>{list.indexes.map(drawRow)}</div>
        </div>
      </div>
    </ContextMenu>
  );
}
