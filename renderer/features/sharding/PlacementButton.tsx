import { Boxes } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../../shared/quantities';
import type { Target } from '../../../shared/query/target';
import { listShardNames, printShardKey, type Placement } from '../../../shared/sharding/placement';
import { useCapabilities } from '../../core/connections/capabilities';
import { useEverythingChanged } from '../../core/data-changes/data-changes';
import { useCall } from '../../core/requests/use-request';
import { Button } from '../../ui/Button';
import { showDistribution } from './show-distribution';
import './sharding.css';

function labelOf({ sharded, key, shards }: Placement): string {
  if (!sharded) return `on ${listShardNames(shards)}`;
  return key ? `sharded by ${key.map(({ field }) => field).join(', ')}` : 'sharded';
}

function tipOf({ sharded, key, shards }: Placement): string {
  if (!sharded) return `Not sharded. All of it is on ${listShardNames(shards)}.`;
  return `Sharded${key ? ` by ${printShardKey(key)}` : ''}, on ${plural(shards.length, 'shard')}.`;
}

function KnownPlacement({ target }: { target: Target }): ReactNode {
  const { value: placement, reload } = useCall('collectionAdmin.placement', { target });
  useEverythingChanged(target.connectionId, target.database, reload);
  // A failure shows nothing here. The collection's menu opens the same dialog, which says what went wrong.
  if (!placement) return null;
  return (
    <Button
      compact
      tone="quiet"
      className="placement-button"
      icon={Boxes}
      aria-label={labelOf(placement)}
      title={tipOf(placement)}
      onClick={() => showDistribution(target)}
    >
      <span className="clip">{labelOf(placement)}</span>
    </Button>
  );
}

/** On a sharded cluster, this says in a few words where a collection is kept. Elsewhere it shows nothing. */
export function PlacementButton({ target }: { target: Target }): ReactNode {
  const sharded = useCapabilities(target.connectionId)?.server.topology === 'sharded';
  return sharded && <KnownPlacement target={target} />;
}
