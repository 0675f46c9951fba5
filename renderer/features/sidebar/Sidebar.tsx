import { Plus, Search, Settings } from 'lucide-react';
import { useEffect, useMemo, useState, type KeyboardEvent, type ReactNode } from 'react';
import { useConnections } from '../../core/connections/connection-store';
import { IconButton } from '../../ui/Button';
import { SearchInput } from '../../ui/fields';
import { shortcutLabel } from '../../ui/keys';
import { Menu } from '../../ui/Menu';
import { editConnection, exchangeActions } from '../connections/connection-actions';
import { showSettings } from '../settings/SettingsDialog';
import './sidebar.css';
import { loadAllCollections, useCatalog } from '../../core/catalog/catalog-store';
import { CatalogTree } from './CatalogTree';
import { activateRow } from './row-actions';
import { sidebarRows } from './tree-rows';

export function Sidebar({ onPalette }: { onPalette: () => void }): ReactNode {
  const { connections } = useConnections();
  const catalog = useCatalog();
  const [filter, setFilter] = useState('');
  const rows = useMemo(() => sidebarRows(connections, catalog, filter), [connections, catalog, filter]);
  const searching = filter.trim() !== '';

  useEffect(() => {
    if (searching) loadAllCollections();
  }, [searching, catalog.databases]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const first = rows.find(({ kind }) => kind === 'collection');
    if (event.key === 'Enter' && searching && first) activateRow(first, event.shiftKey);
    else if (event.key === 'ArrowDown') document.querySelector<HTMLElement>('.catalog-tree')?.focus();
    else if (event.key === 'Escape' && searching) setFilter('');
    else return;
    event.preventDefault();
  };

  return (
    <nav className="fill sidebar" aria-label="Sidebar">
      <header>
        <h1 className="grow clip">Connections</h1>
        <IconButton label="New connection" icon={Plus} onClick={() => editConnection()} />
        <IconButton label={`Commands (${shortcutLabel('K')})`} icon={Search} onClick={onPalette} />
        <Menu
          actions={() => [
            exchangeActions,
            [{ label: 'Settings', icon: Settings, shortcut: shortcutLabel(','), run: showSettings }],
          ]}
        >
          <IconButton label="Settings and connection files" icon={Settings} />
        </Menu>
      </header>
      <div className="sidebar-filter">
        <SearchInput
          label="Find a collection"
          placeholder="Find a collection"
          value={filter}
          onChange={setFilter}
          onKeyDown={onKeyDown}
        />
      </div>
      {rows.length === 0 && <p className="muted padded">Nothing in the open connections matches.</p>}
      <CatalogTree key={filter} rows={rows} />
    </nav>
  );
}
