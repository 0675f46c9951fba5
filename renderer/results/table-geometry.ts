// This file works out where a table's columns are, and which cells a selection covers.
import { typeLabels } from '../../shared/bson/value';
import type { TableLayout } from '../../shared/contract/documents';
import type { TableColumn } from '../../shared/documents/columns';

export const GUTTER = 56;
export const HEADER_HEIGHT = 40;
export const NARROWEST = 56;
const WIDEST_AT_FIRST = 300;
const CHAR = 7.3;
const PADDING = 20;
const TYPE_TAG = 56;

export interface PlacedColumn extends TableColumn {
  index: number;
  left: number;
  width: number;
}

/** Rows count from the start of the whole result, so that a selection outlasts released documents. */
export interface CellPosition {
  row: number;
  column: number;
}

export interface CellRange {
  anchor: CellPosition;
  focus: CellPosition;
}

export interface CellBounds {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function typesLabel({ types }: TableColumn): string {
  return types.map((type) => typeLabels[type]).join(', ');
}

function naturalWidth(column: TableColumn): number {
  const header =
    Math.max(column.path.join('.').length * CHAR + 18, typesLabel(column).length * 6.2) +
    (column.path.length > 1 || column.expandable ? 22 : 0);
  const width = Math.min(WIDEST_AT_FIRST, Math.max(NARROWEST, header + PADDING, column.chars * CHAR + PADDING));
  return Math.round(width + (column.types.length > 1 ? TYPE_TAG : 0));
}

/** `dateChars` is the extra room that a zone's offset needs. */
export function placeColumns(columns: readonly TableColumn[], layout: TableLayout, dateChars: number): PlacedColumn[] {
  const widths = new Map(layout.widths);
  let left = GUTTER;
  return columns.map((column, index) => {
    const chars = column.chars + (column.types.includes('date') ? dateChars : 0);
    const width = widths.get(column.key) ?? naturalWidth({ ...column, chars });
    left += width;
    return { ...column, index, width, left: left - width };
  });
}

export function boundsOf({ anchor, focus }: CellRange): CellBounds {
  return {
    top: Math.min(anchor.row, focus.row),
    bottom: Math.max(anchor.row, focus.row),
    left: Math.min(anchor.column, focus.column),
    right: Math.max(anchor.column, focus.column),
  };
}

export function charsIn(width: number): number {
  return Math.ceil(width / CHAR);
}
