import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatBytes, formatCount } from '../../../shared/quantities';
import { namespaceOf, type Target } from '../../../shared/query/target';
import {
  listShardNames,
  ORPHANS_NOTE,
  printShardKey,
  type Distribution,
  type ShardKey,
  type ShardShare,
  type ZoneRange,
} from '../../../shared/sharding/placement';
import { useCall } from '../../core/requests/use-request';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Answered, Notes, ProgressBar } from '../../ui/states';
import './sharding.css';

const ESTIMATE_NOTE = `Counts and sizes are estimated. ${ORPHANS_NOTE}`;

interface Column {
  heading: string;
  /** A column is left out where no shard has a figure for it. */
  cell: (share: ShardShare) => string | undefined;
}

function formatIfKnown(
  figure: number | undefined,
  format: (value: number) => string = formatCount,
): string | undefined {
  return figure === undefined ? undefined : format(figure);
}

const columns: readonly Column[] = [
  { heading: 'Documents', cell: ({ documents }) => formatIfKnown(documents) },
  { heading: 'Orphans', cell: ({ orphans }) => formatIfKnown(orphans || undefined) },
  { heading: 'Data', cell: ({ dataBytes }) => formatIfKnown(dataBytes, formatBytes) },
  { heading: 'Chunks', cell: ({ chunks }) => formatIfKnown(chunks) },
  { heading: 'Jumbo', cell: ({ jumboChunks }) => formatIfKnown(jumboChunks || undefined) },
];

function howItPlaces(key: ShardKey): string {
  const hashed = key.find((part) => part.hashed);
  if (!hashed) return 'Documents are placed by ranges of this key.';
  if (key.length === 1) return `Documents are placed by a hash of ${hashed.field}.`;
  return `Documents are placed by ranges of this key, with a hash in place of ${hashed.field}.`;
}

function Summary({ distribution: { sharded, key, shards } }: { distribution: Distribution }): ReactNode {
  if (!sharded) return <p>This collection is not sharded. All of it is on {listShardNames(shards)}.</p>;
  if (!key) return <p>This collection is sharded.</p>;
  return (
    <section className="shard-key" aria-label="Shard key">
      <h3>Shard key</h3>
      <code className="selectable">{printShardKey(key)}</code>
      <p className="muted small">{howItPlaces(key)}</p>
    </section>
  );
}

function Shares({ distribution: { shares, sharded } }: { distribution: Distribution }): ReactNode {
  const used = columns.filter(({ cell }) => shares.some((share) => cell(share) !== undefined));
  const totalBytes = shares.reduce((sum, { dataBytes = 0 }) => sum + dataBytes, 0);
  const comparable = sharded && totalBytes > 0;
  return (
    <table className="list-table selectable shard-shares" aria-label="Shards">
      <thead>
        <tr>
          <th>Shard</th>
          {used.map(({ heading }) => (
            <th key={heading} className="numeric">
              {heading}
            </th>
          ))}
          {comparable && <th className="shard-share">Share of the data</th>}
        </tr>
      </thead>
      <tbody>
        {shares.map((share) => (
          <tr key={share.shard}>
            <td title={[share.shard, ...share.zones].join(', ')}>
              <span className="mono">{share.shard}</span>
              {share.zones.map((zone) => (
                <span key={zone} className="badge">
                  zone {zone}
                </span>
              ))}
            </td>
            {used.map(({ heading, cell }) => (
              <td key={heading} className="numeric">
                {cell(share)}
              </td>
            ))}
            {comparable && (
              <td className="shard-share">
                <span className="row">
                  <ProgressBar label={`Share of ${share.shard}`} done={share.dataBytes ?? 0} total={totalBytes} />
                  <span className="right">{Math.round((100 * (share.dataBytes ?? 0)) / totalBytes)}%</span>
                </span>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Zones({ zones }: { zones: readonly ZoneRange[] }): ReactNode {
  return (
    <table className="list-table selectable shard-zones" aria-label="Zones">
      <thead>
        <tr>
          <th>Zone</th>
          <th>From</th>
          <th>Below</th>
        </tr>
      </thead>
      <tbody>
        {zones.map(({ zone, from, below }) => (
          <tr key={from}>
            <td title={zone}>{zone}</td>
            <td className="mono wraps">{from}</td>
            <td className="mono wraps">{below}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export default function DistributionDialog({ target, close }: { target: Target; close: () => void }): ReactNode {
  const answer = useCall('collectionAdmin.distribution', { target });
  const footer = (
    <>
      <Button icon={RefreshCw} onClick={answer.reload}>
        Refresh
      </Button>
      <Button tone="primary" autoFocus onClick={close}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog title={`Where ${namespaceOf(target)} is kept`} width={760} onClose={close} footer={footer}>
      <Answered answer={answer} waiting="Asking the shards…">
        {(distribution) => (
          <>
            <Summary distribution={distribution} />
            <Shares distribution={distribution} />
            {distribution.zones.length > 0 && <Zones zones={distribution.zones} />}
            <Notes notes={distribution.sharded ? [...distribution.notes, ESTIMATE_NOTE] : distribution.notes} />
          </>
        )}
      </Answered>
    </Dialog>
  );
}
