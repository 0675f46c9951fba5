import type { ReactNode } from 'react';
import { typeLabels, type BsonType } from '../../../shared/bson/value';
import { formatCount, plural } from '../../../shared/quantities';
import { barLabel, type SchemaRow } from '../../../shared/schema/rows';
import type { HistogramBar } from '../../../shared/schema/shape';
import { Field } from '../../ui/fields';

export type FilterByField = (row: SchemaRow, what: HistogramBar | BsonType | 'missing') => void;

/** A share is never rounded to 0% or 100%, which would hide a rare exception. */
export function formatShare(share: number): string {
  return share > 0 && share < 0.01 ? '<1%' : share > 0.99 && share < 1 ? '>99%' : `${Math.round(share * 100)}%`;
}

function Share({
  label,
  count,
  of,
  onClick,
}: {
  label: string;
  count: number;
  of: number;
  onClick: () => void;
}): ReactNode {
  return (
    <button type="button" className="share" title={label} onClick={onClick}>
      <i style={{ width: `${(count / of) * 100}%` }} />
      <span className="grow clip mono">{label}</span>
      <span className="muted">{formatCount(count)}</span>
    </button>
  );
}

export function FieldDetails({ row, onNarrow }: { row: SchemaRow; onNarrow: FilterByField }): ReactNode {
  const { path, shape, values, presence } = row;
  const parents = Math.round(shape.count / presence);
  const most = Math.max(...values.bars.map(({ count }) => count));
  return (
    <section className="stack detail-pane" aria-label="Selected field">
      <h2 className="selectable">{path.join('.')}</h2>
      <Field label="Types" note="Choose a row to see its documents.">
        <div>
          {shape.types.map(([type, count]) => (
            <Share key={type} label={typeLabels[type]} count={count} of={parents} onClick={() => onNarrow(row, type)} />
          ))}
          {presence < 1 && (
            <Share
              label="Missing"
              count={parents - shape.count}
              of={parents}
              onClick={() => onNarrow(row, 'missing')}
            />
          )}
        </div>
      </Field>
      {values.bars.length > 0 && (
        <Field label={plural(values.distinct, `distinct ${values === shape ? 'value' : 'element'}`)}>
          <div>
            {values.bars.map((bar) => (
              <Share
                key={bar.value}
                label={barLabel(bar)}
                count={bar.count}
                of={most}
                onClick={() => onNarrow(row, bar)}
              />
            ))}
          </div>
        </Field>
      )}
    </section>
  );
}
