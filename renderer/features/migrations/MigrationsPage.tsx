import { FolderOpen, ListOrdered, Lock, Play, RefreshCw, Tag, Undo2 } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import { DEFAULT_GROUP, type Direction } from '../../../shared/migrations/status';
import { useEverythingChanged } from '../../core/data-changes/data-changes';
import { useSettings } from '../../core/settings/settings-store';
import { Split } from '../../core/tabs/Split';
import { updateTab } from '../../core/tabs/tab-store';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { Button, IconButton } from '../../ui/Button';
import { showDialog } from '../../ui/Dialog';
import { choosePath } from '../../ui/files';
import { askName } from '../../ui/questions';
import { RowList } from '../../ui/RowList';
import { Answered, Banners, Placeholder } from '../../ui/states';
import { MigrationDetails, StateBadge } from './MigrationDetails';
import './migrations.css';
import type { DatabaseTab } from '../../../shared/contract/tabs/database-tab';
import { useCall } from '../../core/requests/use-request';
import { OtherTool } from './OtherTool';
import { RunDialog } from './RunDialog';

const FORMAT =
  'Each version is a file such as 001_add_users.up.json with a list of database commands, and a .down.json that takes them back.';

function chooseFolder(tab: DatabaseTab): void {
  choosePath('folder', 'Choose the folder of migrations', (dir) =>
    updateTab(tab, { migrations: { group: DEFAULT_GROUP, ...tab.migrations, dir } }),
  );
}

function Folder({ tab, dir, group }: { tab: DatabaseTab; dir: string; group: string }): ReactNode {
  const { connectionId, database } = tab;
  const place = useMemo(
    () => ({ target: { connectionId, database }, dir, group }),
    [connectionId, database, dir, group],
  );
  const answer = useCall('migrations.status', place);
  useEverythingChanged(connectionId, database, answer.reload);
  const [selectedVersion, select] = useState<string>();
  const { timeZone } = useSettings();
  const writable = !useWhyNoWrites(connectionId);
  const { migrations = [], lockedBy, disagreement, otherFormats } = answer.value ?? {};
  const pending = migrations.filter(({ state }) => state === 'pending').length;
  const blocked = disagreement?.blocks === true;
  const run = (direction: Direction): void => showDialog((close) => <RunDialog {...{ place, direction, close }} />);
  const askGroup = (): void =>
    askName({
      title: 'Group of migrations',
      initial: group,
      note: () => 'Folders that share a database each need a group of their own.',
      run: (name) => Promise.resolve(updateTab(tab, { migrations: { dir, group: name } })),
    });
  const selected = Math.max(
    0,
    migrations.findIndex(({ version, state }) => (selectedVersion ? version === selectedVersion : state !== 'applied')),
  );
  const shown = migrations[selected];
  return (
    <>
      <div className="toolbar">
        <Button
          tone="quiet"
          icon={FolderOpen}
          className="migration-folder"
          title={dir}
          onClick={() => chooseFolder(tab)}
        >
          <span className="clip">{dir.split(/[\\/]/).slice(-2).join('/')}</span>
        </Button>
        <Button tone="quiet" icon={Tag} onClick={askGroup}>
          Group {group}
        </Button>
        <span className="grow" />
        <IconButton label="Refresh" icon={RefreshCw} onClick={answer.reload} />
        {writable && (
          <>
            <Button icon={Undo2} disabled={blocked || pending === migrations.length} onClick={() => run('down')}>
              Roll back…
            </Button>
            <Button tone="primary" icon={Play} disabled={blocked || pending === 0} onClick={() => run('up')}>
              {pending ? `Apply ${pending} pending…` : 'Nothing pending'}
            </Button>
          </>
        )}
      </div>
      {lockedBy && (
        <p className="banner warning">
          <Lock /> A run is under way: the lock is held by {lockedBy}.
        </p>
      )}
      {disagreement && <OtherTool {...{ place, migrations, disagreement, writable }} />}
      {otherFormats && shown && <Banners notes={[otherFormats]} />}
      <Answered answer={answer} waiting="Reading the folder…" retry={answer.reload}>
        {() =>
          shown ? (
            <Split
              name="migration list"
              edge="left"
              size={400}
              minSize={300}
              pane={
                <RowList
                  label="Migrations"
                  className="migration-list"
                  items={migrations}
                  selected={selected}
                  onSelect={({ version }) => select(version)}
                  heading={() => (
                    <>
                      <span>Version</span>
                      <span>State</span>
                      <span className="right">Batch</span>
                    </>
                  )}
                >
                  {({ version, name, state, record }) => (
                    <>
                      <span className="clip">
                        <span className="mono muted">{version}</span> {name}
                      </span>
                      <span>
                        <StateBadge state={state} />
                      </span>
                      <span className="right muted" title={record && formatMoment(record.appliedAt, timeZone)}>
                        {record?.batch}
                      </span>
                    </>
                  )}
                </RowList>
              }
            >
              <MigrationDetails place={place} migration={shown} />
            </Split>
          ) : (
            <Placeholder
              icon={ListOrdered}
              title={otherFormats ? 'These migrations are in another format' : 'This folder has no migrations'}
              detail={otherFormats ?? FORMAT}
            />
          )
        }
      </Answered>
    </>
  );
}

export function MigrationsPage({ tab }: { tab: DatabaseTab }): ReactNode {
  if (tab.migrations) return <Folder tab={tab} {...tab.migrations} />;
  return (
    <Placeholder icon={ListOrdered} title={`Migrations of ${tab.database}`} detail={FORMAT}>
      <Button tone="primary" icon={FolderOpen} onClick={() => chooseFolder(tab)}>
        Choose a folder…
      </Button>
    </Placeholder>
  );
}
