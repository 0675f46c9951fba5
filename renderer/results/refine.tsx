// This file narrows a query or a pipeline by a value that the user points at.
import { ChartBar, Funnel, FunnelX } from 'lucide-react';
import { createContext } from 'react';
import { valueOf } from '../../shared/bson/decode';
import type { BsonNode } from '../../shared/bson/node';
import type { BsonDocument } from '../../shared/bson/value';
import { limits } from '../../shared/limits';
import type { Aggregation } from '../../shared/pipeline/compile';
import { absenceFilter, fieldByName, getField, queryPath, valueFilter } from '../../shared/query/clauses';
import type { Target } from '../../shared/query/target';
import { capabilitiesNow } from '../core/connections/capabilities';
import { showDialog } from '../ui/Dialog';
import type { Actions } from '../ui/Menu';
import { DistinctDialog } from './DistinctDialog';
import type { DocumentField } from './value-actions';

/** The query or pipeline that produced the documents on show. */
export interface ResultSource {
  target: Target;
  /** Returns the pipeline that gives the same documents, or undefined while the source has a mistake. */
  aggregation(): Aggregation | undefined;
  /** Returns true for a field that a projection made, which a filter cannot see. */
  computes?(path: readonly string[]): boolean;
  narrow(filter: BsonDocument): void;
}

export const ResultSourceContext = createContext<ResultSource | undefined>(undefined);

/** Keeps, or with `$ne` leaves out, the documents that have this value at the path, or that lack the field. */
export function narrowBy(
  source: ResultSource,
  path: readonly string[],
  node: BsonNode | undefined,
  operator: '$eq' | '$ne',
): void {
  const read = capabilitiesNow(source.target.connectionId)?.lacking.getField ? fieldByName : getField;
  source.narrow(node ? valueFilter(path, valueOf(node), operator, read) : absenceFilter(path, operator, read));
}

export function refineActions(source: ResultSource | undefined, place: DocumentField | undefined): Actions[number] {
  if (!source || !place?.path.length) return [];
  const { node } = place;
  const path = queryPath(place.document, place.path);
  if (source.computes?.(path)) return [];
  const narrow = (operator: '$eq' | '$ne') => (): void => narrowBy(source, path, node, operator);
  const small = (node?.byteLength ?? 0) <= limits.historyChars;
  const aggregation = source.aggregation();
  return [
    small && { label: node ? 'Filter by this value' : 'Filter by its absence', icon: Funnel, run: narrow('$eq') },
    small && { label: node ? 'Exclude this value' : 'Exclude its absence', icon: FunnelX, run: narrow('$ne') },
    aggregation && {
      label: 'List distinct values',
      icon: ChartBar,
      run: () =>
        showDialog((close) => (
          <DistinctDialog
            {...{ source, aggregation, path, close }}
            onPick={(value) => narrowBy(source, path, value, '$eq')}
          />
        )),
    },
  ];
}
