import { CircleCheck, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ConnectionInfo } from '../../../shared/contract/connections';
import { plural } from '../../../shared/quantities';
import { NotConnected } from '../../core/connections/connection-status';
import { isOpen } from '../../core/connections/connection-store';
import { Split } from '../../core/tabs/Split';
import { updateTab } from '../../core/tabs/tab-store';
import { Button } from '../../ui/Button';
import type { Choice } from '../../ui/fields';
import { PageTabs } from '../../ui/PageTabs';
import { Problem } from '../../ui/states';
import { LabPage } from '../lab/LabPage';
import './cluster.css';
import { CommandsPage } from './CommandsPage';
import { EventsPage } from './EventsPage';
import { FindingsPane } from './FindingsPane';
import { InspectionContext, useInspection, useInspectionOf } from './inspection';
import './inspector.css';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import { PoolsPage } from './PoolsPage';
import { SourceNotes } from './SourceNotes';
import { ownerOf, SourcePicker } from './SourcePicker';
import { TimeAxis } from './TimeAxis';
import { TopologyPage } from './TopologyPage';

const pages: readonly Choice<ClusterTab['view']>[] = [
  { value: 'topology', label: 'Topology' },
  { value: 'pools', label: 'Pools' },
  { value: 'commands', label: 'Commands' },
  { value: 'events', label: 'Events' },
  { value: 'lab', label: 'Lab' },
];

const views = { topology: TopologyPage, pools: PoolsPage, commands: CommandsPage, events: EventsPage };

/** The findings open by themselves when there are any, until the user has opened or closed them. */
function ViewWithFindings({ connection, view }: { connection: ConnectionInfo; view: keyof typeof views }): ReactNode {
  const { findings } = useInspection().overview;
  const [wanted, setWanted] = useState<boolean>();
  const open = wanted ?? findings.length > 0;
  const Page = views[view];
  return (
    <>
      <TimeAxis>
        <Button
          compact
          icon={findings.length > 0 ? TriangleAlert : CircleCheck}
          className={findings.length > 0 ? 'has-findings' : ''}
          aria-expanded={open}
          onClick={() => setWanted(!open)}
        >
          {findings.length > 0 ? plural(findings.length, 'finding') : 'No findings'}
        </Button>
      </TimeAxis>
      <SourceNotes />
      <Split
        name="findings"
        edge="right"
        size={Math.min(340, innerWidth / 4)}
        minSize={220}
        pane={open && <FindingsPane />}
      >
        <div className="fill inspector-page">
          <Page connection={connection} />
        </div>
      </Split>
    </>
  );
}

function SourceView({
  tab,
  connection,
  view,
}: {
  tab: ClusterTab;
  connection: ConnectionInfo;
  view: keyof typeof views;
}): ReactNode {
  const { value, error } = useInspectionOf(tab, ownerOf(tab));
  if (error) {
    return (
      <div className="padded">
        <Problem error={error}>
          <Button onClick={() => updateTab(tab, { source: undefined })}>Show Sextant’s client</Button>
        </Problem>
      </div>
    );
  }
  const away = !tab.source && !isOpen(connection);
  // What a client saw before it gave up explains why it failed, so that is still shown.
  const explains =
    connection.status.state === 'failed' &&
    value &&
    value.overview.findings.length > 0 &&
    !connection.status.error.transient;
  return (
    <>
      {away && <NotConnected connection={connection} />}
      {value && (!away || explains) && (
        <InspectionContext value={value}>
          <ViewWithFindings key={JSON.stringify(tab.source)} connection={connection} view={view} />
        </InspectionContext>
      )}
    </>
  );
}

export default function ClusterView({ tab, connection }: { tab: ClusterTab; connection: ConnectionInfo }): ReactNode {
  return (
    <PageTabs
      label="Cluster views"
      value={tab.view}
      pages={pages}
      onChange={(view) => updateTab(tab, { view })}
      aside={tab.view !== 'lab' && <SourcePicker tab={tab} connection={connection} />}
    >
      {tab.view === 'lab' ? (
        <LabPage tab={tab} connection={connection} />
      ) : (
        <SourceView tab={tab} connection={connection} view={tab.view} />
      )}
    </PageTabs>
  );
}
