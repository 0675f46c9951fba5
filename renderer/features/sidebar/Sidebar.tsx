import { Plus, Search, Settings } from 'lucide-react';
import { useEffect, useMemo, useState, type KeyboardEvent, type ReactNode } from 'react';
import { loadAllCollections, useCatalog } from '../../core/catalog/catalog-store';
import { runCommand } from '../../core/commands/commands';
import { commandMenu } from '../../core/commands/menus';
import { useConnections } from '../../core/connections/connection-store';
import { IconButton } from '../../ui/Button';
import { SearchInput } from '../../ui/fields';
import { shortcutLabel } from '../../ui/keys';
import { Menu } from '../../ui/Menu';
import { CatalogTree } from './CatalogTree';
import { activateRow } from './row-actions';
import { sidebarRows } from './tree-rows';
import './sidebar.css';

export function Sidebar(): ReactNode {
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
        <IconButton label="New connection" icon={Plus} onClick={() => runCommand('connections.new')} />
        <IconButton
          label={`Commands (${shortcutLabel('$mod+K')})`}
          icon={Search}
          onClick={() => runCommand('workbench.palette')}
        />
        <Menu actions={() => commandMenu('settings')}>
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
