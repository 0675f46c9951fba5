import { KeyRound, Plus, RefreshCw } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { IndexListing } from '../../../shared/contract/indexes';
import { formatBytes, formatCount, plural } from '../../../shared/quantities';
import { printValue } from '../../../shared/syntax/print';
import { useEverythingChanged } from '../../core/data-changes/data-changes';
import { Split } from '../../core/tabs/Split';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { Button, IconButton } from '../../ui/Button';
import { showLazyDialog } from '../../ui/Dialog';
import { RowList } from '../../ui/RowList';
import { Answered, Banners, Placeholder } from '../../ui/states';
import { IndexDetails } from './IndexDetails';
import './indexes.css';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { useCall } from '../../core/requests/use-request';
import type { Answer } from '../../ui/answer';
import { rowsOf } from './index-rows';

const REFRESH_MS = 10_000;

/** Each listing is recorded in a profiled database, so the page asks again by itself only during a build. */
function isBuilding({ value }: Answer<IndexListing>): boolean {
  return value?.indexes.some(({ building }) => building) ?? false;
}

export default function IndexesPage({ tab: { target } }: { tab: CollectionTab }): ReactNode {
  const answer = useCall('indexes.list', { target }, { everyMs: REFRESH_MS, continues: isBuilding });
  useEverythingChanged(target.connectionId, target.database, answer.reload);
  const [selectedName, select] = useState<string>();
  const writable = !useWhyNoWrites(target.connectionId);
  const listing = answer.value;
  const rows = useMemo(() => (listing ? rowsOf(listing) : []), [listing]);
  const selected = rows.findIndex(({ index }) => index.name === selectedName);
  const row = rows[selected];
  const size = rows.reduce((sum, { bytes = 0 }) => sum + bytes, 0);
  return (
    <>
      <div className="toolbar">
        <span className="grow muted">
          {answer.value && `${plural(rows.length, 'index', 'indexes')}${size ? ` · ${formatBytes(size)}` : ''}`}
        </span>
        <IconButton label="Refresh" icon={RefreshCw} onClick={answer.reload} />
        {writable && (
          <Button
            icon={Plus}
            disabled={!listing}
            onClick={() => listing && showLazyDialog(import('./CreateIndexDialog'), { target, rules: listing.rules })}
          >
            New index
          </Button>
        )}
      </div>
      <Banners notes={listing?.notes ?? []} />
      <Answered answer={answer} waiting="Listing indexes…" retry={answer.reload}>
        {() =>
          rows.length === 0 ? (
            <Placeholder icon={KeyRound} title="There are no indexes" />
          ) : (
            <Split
              name="index details"
              edge="bottom"
              size={240}
              minSize={120}
              pane={row && <IndexDetails target={target} row={row} onChanged={answer.reload} />}
            >
              <RowList
                label="Indexes"
                className="index-list"
                items={rows}
                selected={selected}
                onSelect={({ index }) => select(index.name)}
                rowHeight={44}
                heading={() => (
                  <>
                    <span>Name and keys</span>
                    <span />
                    <span className="right">Size</span>
                    <span className="right">Uses</span>
                  </>
                )}
              >
                {({ index, bytes, ops, building, traits, remarks }) => (
                  <>
                    <span className="index-name">
                      <strong className="clip">{index.name}</strong>
                      <span className="clip mono muted">{printValue(index.key)}</span>
                    </span>
                    <span className="index-traits">
                      {traits.map((trait) => (
                        <span key={trait} className="badge">
                          {trait}
                        </span>
                      ))}
                      {building && <span className="badge waiting">building</span>}
                      {remarks.map(({ kind }) => (
                        <span key={kind} className="badge waiting">
                          {kind === 'collation' ? 'needs its collation' : kind}
                        </span>
                      ))}
                    </span>
                    <span className="right">{bytes !== undefined && formatBytes(bytes)}</span>
                    <span className="right">{ops !== undefined && formatCount(ops)}</span>
                  </>
                )}
              </RowList>
            </Split>
          )
        }
      </Answered>
    </>
  );
}
