import { ArrowUpDown, ChevronsLeft, ChevronsRight } from 'lucide-react';
import { useMemo, useState } from 'react';
import { intOf, single, type BsonDocument } from '../../shared/bson/value';
import type { TableLayout } from '../../shared/contract/documents';
import { columnKey } from '../../shared/documents/columns';
import { cycleSort, isAddressable, sortDirection } from '../../shared/query/clauses';
import { useSettings } from '../core/settings/settings-store';
import type { Actions } from '../ui/Menu';
import type { ResultState } from './result-set';
import { placeColumns, type PlacedColumn } from './table-geometry';
import type { ColumnControls } from './TableHeader';

export interface TableSettings {
  layout: TableLayout;
  onLayout: (layout: TableLayout) => void;
  sort?: BsonDocument;
  /** Without this, the columns do not sort. */
  onSort?: (sort: BsonDocument) => void;
}

const OFFSET_CHARS = 5;

export function useColumns(
  { views, documents }: ResultState,
  { layout, onLayout, sort, onSort }: TableSettings,
): { columns: PlacedColumn[]; controls: ColumnControls } {
  const [dragged, setDragged] = useState<TableLayout>();
  const { timeZone } = useSettings();
  const shown = dragged ?? layout;
  const columns = useMemo(
    () =>
      documents.length === 0
        ? []
        : placeColumns(views.columns.columns(shown.expanded), shown, timeZone === 'UTC' ? 0 : OFFSET_CHARS),
    [views, documents, shown, timeZone],
  );
  const controls: ColumnControls = {
    direction: ({ path }) => (isAddressable(path) ? sortDirection(sort, path.join('.')) : undefined),
    sorter: ({ path }) =>
      onSort && isAddressable(path) ? (keep): void => onSort(cycleSort(sort, path.join('.'), keep)) : undefined,
    sortDescending: ({ path }) => onSort?.(single(path.join('.'), intOf(-1))),
    expand: ({ key }) => onLayout({ ...layout, expanded: [...layout.expanded, key] }),
    collapse: ({ path }) =>
      onLayout({ ...layout, expanded: layout.expanded.filter((key) => key !== columnKey(path.slice(0, -1))) }),
    resize: ({ key }, width, final) => {
      const resized = { ...layout, widths: [...new Map(layout.widths).set(key, width)] };
      setDragged(final ? undefined : resized);
      if (final) onLayout(resized);
    },
  };
  return { columns, controls };
}

/** Returns the header's controls as actions, for its menu and for the keyboard. */
export function columnActions(column: PlacedColumn, controls: ColumnControls): Actions[number] {
  const sort = controls.sorter(column);
  const direction = controls.direction(column);
  const label = direction === undefined ? 'Sort ascending' : direction === 1 ? 'Sort descending' : 'Stop sorting';
  return [
    sort && { label, icon: ArrowUpDown, run: () => sort(false) },
    sort &&
      direction === undefined && {
        label: 'Sort descending',
        icon: ArrowUpDown,
        run: () => controls.sortDescending(column),
      },
    sort && direction === undefined && { label: 'Add to the sort', icon: ArrowUpDown, run: () => sort(true) },
    column.expandable && { label: 'Expand into columns', icon: ChevronsRight, run: () => controls.expand(column) },
    column.path.length > 1 && {
      label: 'Collapse these columns',
      icon: ChevronsLeft,
      run: () => controls.collapse(column),
    },
  ];
}
