import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import type { BsonNode } from '../../../shared/bson/node';
import {
  describeTruncation,
  fieldChanges,
  namespaceIn,
  operationTypeOf,
  timeOf,
} from '../../../shared/change-streams/event';
import { previewSource } from '../../../shared/syntax/preview';
import type { PrintOptions } from '../../../shared/syntax/print';
import { usePrintOptions } from '../../core/settings/settings-store';
import { RowList } from '../../ui/RowList';
import type { FeedEvent } from './feed';

const SUMMARY_FIELDS = 6;
const tones: Readonly<Record<string, string>> = { insert: 'ok', update: '', replace: '', delete: 'failed' };

function summaryOf(event: BsonNode, options: PrintOptions): string {
  const id = event.at(['documentKey', '_id']);
  const document = event.field('fullDocument');
  const changes = fieldChanges(event, SUMMARY_FIELDS).map((change) =>
    change.kind === 'truncated'
      ? `${change.path} ${describeTruncation(change)}`
      : change.after
        ? `${change.path} = ${previewSource(change.after, options, 40)}`
        : `${change.path} removed`,
  );
  if (changes.length === 0 && document?.isContainer) return previewSource(document, options);
  return [
    changes.join(', '),
    id && `${changes.length > 0 ? 'in ' : ''}${previewSource(id, options, 60)}`,
    event.field('to') && `to ${namespaceIn(event, 'to')}`,
  ]
    .filter(Boolean)
    .join('  ');
}

interface Props {
  events: readonly FeedEvent[];
  selected?: FeedEvent;
  onSelect: (event: FeedEvent) => void;
  /** The list shows the documents of a capped collection, the events of one collection, or the events of many. */
  kind: 'tail' | 'collection' | 'wide';
}

export function EventList({ events, selected, onSelect, kind }: Props): ReactNode {
  const options = usePrintOptions();
  return (
    <RowList
      label="Events"
      className={`event-list ${kind}`}
      items={events}
      selected={selected ? events.indexOf(selected) : -1}
      onSelect={onSelect}
    >
      {({ node, number }) => {
        if (kind === 'tail')
          return (
            <>
              <span className="right muted">{number}</span>
              <span className="clip mono">{previewSource(node, options)}</span>
            </>
          );
        const time = timeOf(node);
        const operation = operationTypeOf(node);
        return (
          <>
            <span className="muted">
              {time !== undefined && formatMoment(time, options.timeZone ?? 'UTC').slice(11)}
            </span>
            <span className="row">
              <span className={`badge ${Object.hasOwn(tones, operation) ? tones[operation] : 'waiting'}`}>
                {operation}
              </span>
            </span>
            {kind === 'wide' && <span className="clip">{namespaceIn(node)}</span>}
            <span className="clip mono event-summary">{summaryOf(node, options)}</span>
          </>
        );
      }}
    </RowList>
  );
}
