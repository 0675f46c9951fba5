import type { ReactNode } from 'react';
import { valueOf } from '../../shared/bson/decode';
import { BsonNode } from '../../shared/bson/node';
import { numberOf, typeLabels } from '../../shared/bson/value';
import { limits } from '../../shared/limits';
import type { Aggregation } from '../../shared/pipeline/compile';
import { formatCount, plural } from '../../shared/quantities';
import { distinctStages } from '../../shared/query/distinct';
import { clip, previewSource } from '../../shared/syntax/preview';
import { encodeAggregation } from '../../shared/wire/aggregation';
import { byReference } from '../core/requests/request-key';
import { useRequest } from '../core/requests/use-request';
import { usePrintOptions } from '../core/settings/settings-store';
import { call } from '../ipc';
import { Dialog } from '../ui/Dialog';
import { Picker, type PickerItem } from '../ui/Picker';
import { Placeholder, Problem } from '../ui/states';
import type { ResultSource } from './refine';

interface Props {
  source: ResultSource;
  aggregation: Aggregation;
  path: readonly string[];
  /** This is given the chosen value, or undefined for the documents that lack the field. */
  onPick: (value: BsonNode | undefined) => void;
  close: () => void;
}

function countOf(row: BsonNode | undefined): number {
  const count = row?.field('count');
  return numberOf(count && valueOf(count)) ?? 0;
}

export function DistinctDialog({ source, aggregation, path, onPick, close }: Props): ReactNode {
  const options = usePrintOptions();
  const { target } = source;
  const { value: rows, error } = useRequest([target, byReference(aggregation), path], async (signal) => {
    const grouped = encodeAggregation({ ...aggregation, stages: [...aggregation.stages, ...distinctStages(path)] });
    return BsonNode.sequence(
      await call('pipeline.peek', { target, aggregation: grouped, most: limits.distinctValues }, signal),
    );
  });

  const itemOf = (row: BsonNode, index: number): PickerItem => {
    const node = row.at(['_id', 'value']);
    const text = node ? previewSource(node, options) : 'missing, or an empty array';
    return {
      id: String(index),
      text,
      pick: () => onPick(node),
      content: (
        <>
          <code className={node ? 'grow clip' : 'grow clip muted'} data-type={node?.type}>
            {text}
          </code>
          <span className="outline-type">{node && typeLabels[node.type]}</span>
          <span className="distinct-bar" aria-hidden>
            <span style={{ width: `${(100 * countOf(row)) / countOf(rows?.[0])}%` }} />
          </span>
          <span className="distinct-count">{formatCount(countOf(row))}</span>
        </>
      ),
    };
  };

  const cut = rows && (rows.length >= limits.distinctValues || (rows.at(-1)?.end ?? 0) >= limits.pageBytes);
  const footer = rows && (
    <span className="grow muted">
      {cut ? `The ${formatCount(rows.length)} commonest values` : plural(rows.length, 'value')}. Arrays count by
      element. Pick one to filter by it.
    </span>
  );
  return (
    <Dialog title={`Values of ${clip(path.join('.'))}`} width={640} onClose={close} footer={footer}>
      {error && <Problem error={error} />}
      {!rows && !error && <Placeholder title="Counting" detail="Closing this stops the server." />}
      {rows && (
        <Picker
          label="Distinct values"
          placeholder="Search these values"
          empty="No document matches."
          items={rows.map(itemOf)}
          onPick={close}
        />
      )}
    </Dialog>
  );
}
