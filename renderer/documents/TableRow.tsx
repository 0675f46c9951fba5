import { memo, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { isNumeric, typeLabels } from '../../shared/bson/value';
import { formatCount } from '../../shared/quantities';
import { previewPlain } from '../../shared/syntax/preview';
import type { PrintOptions } from '../../shared/syntax/print';
import { GUTTER, type PlacedColumn } from './table-geometry';
import { Value } from './Value';

interface Props {
  document: BsonNode;
  /** From the start of the whole result. */
  row: number;
  /** Those in view. */
  columns: readonly PlacedColumn[];
  options: PrintOptions;
  /** The selected columns, or -1 where the row has none. */
  from: number;
  to: number;
  focus: number;
  focusId: string;
}

export const TableRow = memo(function TableRow({
  document,
  row,
  columns,
  options,
  from,
  to,
  focus,
  focusId,
}: Props): ReactNode {
  const drawCell = (column: PlacedColumn, position: number): ReactNode => {
    const node = document.at(column.path);
    const { index, width, left, types } = column;
    return (
      <div
        key={column.key}
        id={index === focus ? focusId : undefined}
        role="gridcell"
        className={`table-cell ${types.every(isNumeric) ? 'numeric' : ''} ${index === focus ? 'focused' : ''}`}
        style={{ width, marginLeft: position === 0 ? left - GUTTER : undefined }}
        aria-colindex={index + 2}
        aria-selected={index >= from && index <= to}
        data-column={index}
      >
        {node && <Value node={node} text={previewPlain(node, options)} />}
        {node && types.length > 1 && node.type !== 'null' && (
          <span className="table-cell-type">{typeLabels[node.type]}</span>
        )}
      </div>
    );
  };
  return (
    <div role="row" className="table-row" aria-rowindex={row + 2} data-row={row}>
      <div role="rowheader" className="row-number" aria-colindex={1}>
        {formatCount(row + 1)}
      </div>
      {columns.map(drawCell)}
    </div>
  );
});
