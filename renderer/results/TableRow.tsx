import { memo, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { isNumeric, typeLabels } from '../../shared/bson/value';
import { formatCount } from '../../shared/quantities';
import { previewPlain, showsInvalidUtf8 } from '../../shared/syntax/preview';
import type { PrintOptions } from '../../shared/syntax/print';
import type { DocumentEditor } from './document-editor';
import { charsIn, type PlacedColumn } from './table-geometry';
import { InvalidUtf8Badge } from './Value';

interface Props {
  document: BsonNode;
  /** The row's position, counted from the start of the whole result. */
  row: number;
  /** The columns in view. */
  columns: readonly PlacedColumn[];
  options: PrintOptions;
  /** `from` and `to` are the selected columns, or -1 if the row has none. */
  from: number;
  to: number;
  focus: number;
  focusId: string;
  mark?: DocumentEditor['mark'];
}

const SHORTEST_PREVIEW = 48;

export const TableRow = memo(function TableRow({
  document,
  row,
  columns,
  options,
  from,
  to,
  focus,
  focusId,
  mark,
}: Props): ReactNode {
  const edited = mark?.(document, []);
  const drawCell = (column: PlacedColumn): ReactNode => {
    const node = document.at(column.path);
    const { index, width, left, types } = column;
    const change = edited && mark?.(document, column.path);
    // Laying out text is most of a frame's cost, so a cell is one element with little more text than fits.
    return (
      <div
        key={column.key}
        id={index === focus ? focusId : undefined}
        role="gridcell"
        className={`table-cell ${types.every(isNumeric) ? 'numeric' : ''} ${index === focus ? 'focused' : ''}`}
        style={{ width, left }}
        aria-colindex={index + 2}
        aria-selected={index >= from && index <= to}
        aria-description={change}
        data-change={change}
        data-column={index}
        data-type={node?.type}
        data-tag={node && types.length > 1 && node.type !== 'null' ? typeLabels[node.type] : undefined}
      >
        {node && showsInvalidUtf8(node) && <InvalidUtf8Badge />}
        {node && previewPlain(node, options, Math.max(SHORTEST_PREVIEW, charsIn(width)))}
      </div>
    );
  };
  return (
    <div role="row" className="table-row" aria-rowindex={row + 2} data-row={row}>
      <div role="rowheader" className="row-number" aria-colindex={1} aria-description={edited} data-change={edited}>
        {formatCount(row + 1)}
      </div>
      {columns.map(drawCell)}
    </div>
  );
});
