import { SearchX, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { formatCount } from '../../../shared/quantities';
import type { CommandFilter } from '../../../shared/telemetry/views/commands';
import { IconButton } from '../../ui/Button';
import { SearchInput, Segmented, type Choice } from '../../ui/fields';
import { Placeholder } from '../../ui/states';
import { showCommandsOf, useCommandScope } from './command-filter';
import { CommandShapeList, Waterfall } from './command-lists';
import { useInspection, useSourceView } from './inspection';
import { ValuesToggle } from './ValuesToggle';

type Listing = CommandFilter['show'] | 'shapes';

const listings: readonly Choice<Listing>[] = [
  { value: 'shapes', label: 'By shape' },
  { value: 'latest', label: 'Latest' },
  { value: 'slowest', label: 'Slowest' },
  { value: 'problems', label: 'Failed or retried' },
];

export function CommandsPage(): ReactNode {
  const { tab, owner } = useInspection();
  const scope = useCommandScope(tab);
  const [chosen, setChosen] = useState<Listing>('shapes');
  const [search, setSearch] = useState('');
  const listing = scope && chosen === 'shapes' ? 'latest' : chosen;
  const view = useSourceView('cluster.commands', {
    filter: {
      search,
      show: listing === 'shapes' ? 'latest' : listing,
      connectionKey: scope?.connectionKey,
      group: scope?.group,
    },
  });
  const choose = (next: Listing): void => {
    setChosen(next);
    if (next === 'shapes') showCommandsOf(tab, undefined);
  };
  const empty = (listing === 'shapes' ? view?.shapes : view?.commands)?.length === 0;
  const note =
    listing === 'shapes'
      ? view?.wholeTrace && 'These are the exact totals of the whole source, not of the window alone.'
      : view &&
        view.matching > view.commands.length &&
        `${view.commands.length} of the ${formatCount(view.matching)} in this window are listed.`;
  return (
    <>
      <div className="toolbar">
        <Segmented label="List" value={listing} choices={listings} onChange={choose} />
        <SearchInput label="Search commands" placeholder="Search" maxLength={500} value={search} onChange={setSearch} />
        <ValuesToggle />
      </div>
      {scope && (
        <div className="banner notice">
          <span className="grow clip mono">{scope.label}</span>
          <IconButton compact label="Show all commands" icon={X} onClick={() => showCommandsOf(tab, undefined)} />
        </div>
      )}
      {empty && (
        <Placeholder
          icon={SearchX}
          title="No such command in this window"
          detail={`Zoom out to see more of what ${owner} sent.`}
        />
      )}
      {view &&
        !empty &&
        (listing === 'shapes' ? <CommandShapeList shapes={view.shapes} /> : <Waterfall commands={view.commands} />)}
      {note && <p className="banner result-note muted">{note}</p>}
    </>
  );
}
