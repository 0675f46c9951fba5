import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import type { ProfileEntry, ProfileShapeTotals } from '../../../shared/profiler/totals';
import { formatCount, formatDuration } from '../../../shared/quantities';
import { useSettings } from '../../core/settings/settings-store';
import { useMemberLabel } from '../../core/topology/describe-topology';
import { RowList } from '../../ui/RowList';

export function EntryList({
  connectionId,
  entries,
  selected,
  onSelect,
}: {
  connectionId: string;
  entries: readonly ProfileEntry[];
  selected?: ProfileEntry;
  onSelect: (entry: ProfileEntry) => void;
}): ReactNode {
  const { timeZone } = useSettings();
  const memberLabel = useMemberLabel(connectionId);
  const fromLog = entries[0]?.member === '';
  return (
    <RowList
      label="Entries"
      className="profile-entries"
      items={entries}
      selected={entries.findIndex(({ id }) => id === selected?.id)}
      onSelect={onSelect}
      heading={() => (
        <>
          <span>Time</span>
          <span className="right">Took</span>
          <span>Collection</span>
          <span>Command</span>
          <span className="right">Examined</span>
          <span className="right">{fromLog ? 'Day' : 'Member'}</span>
        </>
      )}
    >
      {({ at, ms, namespace, shape, name, scan, inTransaction, error, comment, documents, member }) => (
        <>
          <span className="muted">{formatMoment(at, timeZone).slice(11)}</span>
          <span className="right">{formatCount(ms)} ms</span>
          <span className="clip">{fromLog ? namespace : namespace.replace(/^[^.]*\.?/, '')}</span>
          <span className="row">
            {scan && <span className="badge waiting">scan</span>}
            {inTransaction && <span className="badge">transaction</span>}
            {error && <span className="badge failed">failed</span>}
            <span className="clip mono">
              {name === 'getMore' && 'getMore of '}
              {shape} {comment && <span className="muted">// {comment}</span>}
            </span>
          </span>
          <span className="right">{documents !== undefined && formatCount(documents)}</span>
          <span className="clip right muted" title={member}>
            {fromLog ? formatMoment(at, timeZone).slice(5, 10) : memberLabel(member)}
          </span>
        </>
      )}
    </RowList>
  );
}

export function ProfileShapeList({
  shapes,
  selected,
  onSelect,
  onOpen,
}: {
  shapes: readonly ProfileShapeTotals[];
  selected?: string;
  onSelect: (shape: ProfileShapeTotals) => void;
  onOpen: (shape: ProfileShapeTotals) => void;
}): ReactNode {
  return (
    <RowList
      label="Query shapes"
      className="profile-shapes"
      items={shapes}
      selected={shapes.findIndex(({ key }) => key === selected)}
      {...{ onSelect, onOpen }}
      heading={() => (
        <>
          <span>Collection</span>
          <span>Shape</span>
          <span className="right">Runs</span>
          <span className="right">Total</span>
          <span className="right">Mean</span>
          <span className="right">Worst</span>
        </>
      )}
    >
      {({ namespace, shape, scans, inTransactions, count, totalMs, worstMs }) => (
        <>
          <span className="clip">{namespace}</span>
          <span className="row">
            {scans > 0 && <span className="badge waiting">scan</span>}
            {inTransactions > 0 && (
              <span
                className="badge"
                title={`${formatCount(inTransactions)} of ${formatCount(count)} in a transaction`}
              >
                transaction
              </span>
            )}
            <span className="clip mono" title={shape}>
              {shape}
            </span>
          </span>
          <span className="right">{formatCount(count)}</span>
          {[totalMs, totalMs / count, worstMs].map((ms, index) => (
            <span key={index} className="right">
              {formatDuration(ms)}
            </span>
          ))}
        </>
      )}
    </RowList>
  );
}
