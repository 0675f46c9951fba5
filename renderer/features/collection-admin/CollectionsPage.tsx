import { Database, Plus, RefreshCw } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { CollectionEntry } from '../../../shared/contract/catalog';
import type { CollectionSize } from '../../../shared/contract/collection-admin';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import { limits } from '../../../shared/limits';
import { formatBytes, formatCount, plural } from '../../../shared/quantities';
import { listShardNames, ORPHANS_NOTE } from '../../../shared/sharding/placement';
import { databaseKey, loadCollections, useCatalog } from '../../core/catalog/catalog-store';
import { collectionIcons } from '../../core/catalog/collection-icons';
import { collectionMenu } from '../../core/commands/menus';
import { byReference } from '../../core/requests/request-key';
import { useRequest } from '../../core/requests/use-request';
import { openCollection } from '../../core/tabs/open-tabs';
import { call } from '../../ipc';
import { Button, IconButton } from '../../ui/Button';
import { Select, type Choice } from '../../ui/fields';
import { RowList } from '../../ui/RowList';
import { Answered, Banners, Placeholder } from '../../ui/states';
import { createCollection } from './collection-actions';
import './collections.css';

type Figure = 'count' | 'dataBytes' | 'storageBytes' | 'indexes' | 'indexBytes';

const figures: readonly (Choice<Figure> & { format: (value: number) => string })[] = [
  { value: 'count', label: 'Documents', format: formatCount },
  { value: 'dataBytes', label: 'Data', format: formatBytes },
  { value: 'storageBytes', label: 'On disk', format: formatBytes },
  { value: 'indexes', label: 'Indexes', format: formatCount },
  { value: 'indexBytes', label: 'Index size', format: formatBytes },
];
/** These figures include orphaned documents, so they may be estimates. The others give what is really on disk. */
const estimable: readonly Figure[] = ['count', 'dataBytes'];
const orders: readonly Choice<Figure | 'name'>[] = [
  { value: 'name', label: 'By name' },
  ...figures.map(({ value, label }) => ({ value, label: `By ${label.toLowerCase()}` })),
];

/** The names are shown at once, and the figures follow a few collections at a time. */
function useSizes(
  connectionId: string,
  database: string,
  entries: readonly CollectionEntry[] | undefined,
): ReadonlyMap<string, CollectionSize> {
  const [sizes, setSizes] = useState(new Map<string, CollectionSize>());
  const readSizes = async (signal: AbortSignal): Promise<void> => {
    const names = entries?.filter(({ kind }) => kind !== 'view').map(({ name }) => name) ?? [];
    for (let first = 0; first < names.length; first += limits.sizesAtOnce) {
      const some = await call(
        'collectionAdmin.sizes',
        { target: { connectionId, database }, names: names.slice(first, first + limits.sizesAtOnce) },
        signal,
      );
      setSizes((known) => new Map([...known, ...some.map((size) => [size.name, size] as const)]));
    }
  };
  // A collection's own failure comes with its row. The request fails only when the connection has gone.
  useRequest([connectionId, database, entries && byReference(entries)], readSizes);
  return sizes;
}

function ShardsBadge({ shards }: { shards: readonly string[] }): ReactNode {
  return (
    <span className="badge" title={`On ${listShardNames(shards)}`}>
      on {shards.length === 1 ? shards[0] : plural(shards.length, 'shard')}
    </span>
  );
}

export function CollectionsPage({
  tab: { connectionId, database },
  connection,
}: {
  tab: DatabaseTab;
  connection: ConnectionInfo;
}): ReactNode {
  const { items, error } = useCatalog(({ collections }) => collections.get(databaseKey(connectionId, database))) ?? {};
  const reload = (): void => void loadCollections(connectionId, database);
  useEffect(() => void loadCollections(connectionId, database), [connectionId, database]);
  const sizes = useSizes(connectionId, database, items);
  const [order, setOrder] = useState<Figure | 'name'>('name');
  const [selectedName, select] = useState<string>();
  const figureOf = ({ name }: CollectionEntry, figure: Figure): number => sizes.get(name)?.[figure] ?? 0;
  // A time series' buckets are counted under its own name.
  const entries = items?.filter(({ name }) => !name.startsWith('system.buckets.')) ?? [];
  const sorted = order === 'name' ? entries : entries.toSorted((a, b) => figureOf(b, order) - figureOf(a, order));
  const total = (figure: Figure): string =>
    formatBytes(entries.reduce((sum, entry) => sum + figureOf(entry, figure), 0));
  const estimated = entries.some(({ name }) => sizes.get(name)?.estimated);
  const selected = sorted.findIndex(({ name }) => name === selectedName);
  return (
    <>
      <div className="toolbar">
        <span className="grow clip muted" role="status" aria-label="Totals">
          {items &&
            `${plural(entries.length, 'collection')} · ${estimated ? '≈ ' : ''}${total('dataBytes')} of data · ${total('storageBytes')} on disk · ${total('indexBytes')} of indexes`}
        </span>
        <div className="toolbar-choice">
          <Select label="Order" value={order} choices={orders} onChange={setOrder} />
        </div>
        <IconButton label="Refresh" icon={RefreshCw} onClick={reload} />
        {!connection.policy.readOnly && (
          <Button icon={Plus} onClick={() => createCollection(connectionId, database)}>
            New collection
          </Button>
        )}
      </div>
      <Banners notes={estimated ? [`Figures marked ≈ are estimated. ${ORPHANS_NOTE}`] : []} />
      <Answered answer={{ value: items, error }} waiting="Listing collections…" retry={reload}>
        {() =>
          entries.length === 0 ? (
            <Placeholder icon={Database} title={`${database} has no collections`} />
          ) : (
            <RowList
              label="Collections"
              className="collection-list"
              items={sorted}
              selected={selected}
              onSelect={({ name }) => select(name)}
              onOpen={({ name }) => openCollection({ connectionId, database, collection: name })}
              actions={({ name }) => collectionMenu(connection, { connectionId, database, collection: name })}
              heading={() => (
                <>
                  <span>Name</span>
                  {figures.map(({ value, label }) => (
                    <span key={value} className="right">
                      {label}
                    </span>
                  ))}
                </>
              )}
            >
              {({ name, kind }) => {
                const size = sizes.get(name);
                const Icon = collectionIcons[kind];
                return (
                  <>
                    <span className="row">
                      <Icon className="muted" />
                      <span className="clip">{name}</span>
                      {(kind !== 'collection' || size?.capped) && (
                        <span className="badge">{size?.capped ? 'capped' : kind}</span>
                      )}
                      {size?.shards && <ShardsBadge shards={size.shards} />}
                    </span>
                    {size?.problem ? (
                      <span className="clip muted right collection-problem" title={size.problem}>
                        {size.problem}
                      </span>
                    ) : (
                      figures.map(({ value, format }) => (
                        <span key={value} className="right">
                          {size?.[value] !== undefined &&
                            `${size.estimated && estimable.includes(value) ? '≈ ' : ''}${format(size[value])}`}
                        </span>
                      ))
                    )}
                  </>
                );
              }}
            </RowList>
          )
        }
      </Answered>
    </>
  );
}
