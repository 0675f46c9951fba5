import { KeyRound, Plus, RefreshCw } from 'lucide-react';
import { useCallback, useState, type ReactNode } from 'react';
import { decodeDocument } from '../../shared/bson/decode';
import type { IndexListing } from '../../shared/contract/indexes';
import type { CollectionTab } from '../../shared/contract/workspace';
import { readIndex, remarksOn, traitsOf } from '../../shared/indexes/analysis';
import { formatBytes, formatCount, plural } from '../../shared/quantities';
import { printValue } from '../../shared/syntax/print';
import { useDatabaseChange } from '../catalog/changed';
import { call } from '../ipc';
import { useWhyNoWrites } from '../policy/WriteNote';
import { Button, IconButton } from '../ui/Button';
import { showLazyDialog } from '../ui/Dialog';
import { RowList } from '../ui/RowList';
import { Answered, Banners, Placeholder } from '../ui/states';
import { useRequest } from '../ui/use-request';
import { Split } from '../workspace/Split';
import { IndexDetails, type IndexRow } from './IndexDetails';
import './indexes.css';

const REFRESH_MS = 10_000;

async function rowsOf(asking: Promise<IndexListing>): Promise<{ rows: IndexRow[]; notes: string[] }> {
  const { indexes, complete, notes } = await asking;
  const read = indexes.map((listed) => ({ ...listed, index: readIndex(decodeDocument(listed.spec, 'keep')) }));
  const ready = read.filter(({ building }) => !building).map(({ index }) => index);
  const rows = read.map((row): IndexRow => {
    const { index, uses, building } = row;
    const ops = uses.length > 0 ? uses.reduce((sum, use) => sum + use.ops, 0) : undefined;
    const counted =
      complete && ops !== undefined
        ? { ops, forMs: Math.max(0, Date.now() - Math.max(...uses.map(({ since }) => since))) }
        : undefined;
    return { ...row, ops, remarks: building ? [] : remarksOn(index, ready, counted) };
  });
  return { rows, notes };
}

export default function IndexesPage({ tab: { target } }: { tab: CollectionTab }): ReactNode {
  const answer = useRequest(
    useCallback((signal) => rowsOf(call('indexes.list', { target }, signal)), [target]),
    REFRESH_MS,
  );
  useDatabaseChange(target.connectionId, target.database, answer.reload);
  const [selectedName, select] = useState<string>();
  const writable = !useWhyNoWrites(target.connectionId);
  const { rows = [], notes = [] } = answer.value ?? {};
  const selected = rows.findIndex(({ index }) => index.name === selectedName);
  const [row, size] = [rows[selected], rows.reduce((sum, { bytes = 0 }) => sum + bytes, 0)];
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
            disabled={!answer.value}
            onClick={() => showLazyDialog(import('./CreateIndexDialog'), { target })}
          >
            New index
          </Button>
        )}
      </div>
      <Banners notes={notes} />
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
                {({ index, bytes, ops, building, remarks }) => (
                  <>
                    <span className="index-name">
                      <strong className="clip">{index.name}</strong>
                      <span className="clip mono muted">{printValue(index.key)}</span>
                    </span>
                    <span className="index-traits">
                      {traitsOf(index).map((trait) => (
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
