import { CircleCheck, OctagonX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Activity, RunningOperation } from '../../../shared/contract/server-activity';
import type { ServerTab } from '../../../shared/contract/tabs/server-tab';
import { formatDuration } from '../../../shared/quantities';
import { isFinalRefusal } from '../../../shared/server-activity/refusals';
import { Split } from '../../core/tabs/Split';
import { useMemberLabel } from '../../core/topology/describe-topology';
import { askConsent } from '../../core/writes/consent';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Statement } from '../../results/Statement';
import { Button } from '../../ui/Button';
import { Checkbox, SearchInput } from '../../ui/fields';
import { confirmAction } from '../../ui/questions';
import { RowList } from '../../ui/RowList';
import { Answered, Banners, Facts, Placeholder } from '../../ui/states';
import { notify, notifyFailure } from '../../ui/toasts';
import './activity.css';
import { useCall } from '../../core/requests/use-request';
import type { Answer } from '../../ui/answer';
import { ServerCharts } from './ServerCharts';

const REFRESH_MS = 1000;

function idText(opid: RunningOperation['opid']): string {
  return [opid].flat().join(', ');
}

function kill(
  connectionId: string,
  { member, opid, shards, name, namespace, application = 'an unnamed application' }: RunningOperation,
): void {
  const everywhere = shards.length > 1 ? ` It is ended on ${shards.join(', ')}.` : '';
  confirmAction({
    title: `Kill this ${name}?`,
    body: `It runs on ${namespace || member} for ${application}, which will get an error.${everywhere} What it has written outside a transaction stays written.`,
    action: 'Kill',
    run: () =>
      void askConsent(connectionId, `Kill operation ${idText(opid)} on ${member}`)
        .then((consent) => call('serverActivity.kill', { connectionId, member, opid, consent }))
        .then(() => notify('The server has been told to end it, if it is still running'), notifyFailure),
  });
}

function Details({
  connectionId,
  operation,
  ended,
}: {
  connectionId: string;
  operation: RunningOperation;
  ended: boolean;
}): ReactNode {
  const { name, namespace, command, opid, member, shards, client, application, plan, message, killing } = operation;
  const writable = !useWhyNoWrites(connectionId);
  return (
    <section className="stack detail-pane" aria-label="Selected operation" tabIndex={0}>
      <div className="row">
        <h2 className="grow">
          {name} {namespace && `on ${namespace}`}
        </h2>
        {ended ? (
          <span className="badge">ended</span>
        ) : (
          writable && (
            <Button icon={OctagonX} disabled={killing} onClick={() => kill(connectionId, operation)}>
              Kill
            </Button>
          )
        )}
      </div>
      {command && <Statement label="Command" text={command} />}
      <Facts
        facts={{
          Doing: message,
          Plan: plan,
          Application: application,
          Client: client,
          Member: shards.length > 0 ? undefined : member,
          Shards: shards.join(', ') || undefined,
          Id: idText(opid),
        }}
      />
    </section>
  );
}

function mayAskAgain({ value }: Answer<Activity>): boolean {
  return !isFinalRefusal(value?.error);
}

export function OperationsPage({ tab: { connectionId } }: { tab: ServerTab }): ReactNode {
  const { value, error } = useCall(
    'serverActivity.operations',
    { connectionId },
    { everyMs: REFRESH_MS, continues: mayAskAgain },
  );
  const [search, setSearch] = useState('');
  const [all, setAll] = useState(false);
  const [picked, pick] = useState<RunningOperation>();
  const isPicked = ({ key }: RunningOperation): boolean => key === picked?.key;
  const memberLabel = useMemberLabel(connectionId);
  const current = value?.operations.find(isPicked);
  const listed = (value?.operations ?? []).filter(
    ({ background, namespace, application, command, client, shards }) =>
      (all || !background) &&
      [namespace, application, command, client, ...shards].join('\n').toLowerCase().includes(search.toLowerCase()),
  );
  const sharded = listed.some(({ shards }) => shards.length > 0);
  return (
    <>
      <ServerCharts connectionId={connectionId} />
      <div className="toolbar">
        <SearchInput
          label="Search operations"
          placeholder="Collection, application, client or command"
          value={search}
          onChange={setSearch}
        />
        <Checkbox label="Background work too" checked={all} onChange={setAll} />
      </div>
      <Banners notes={value?.error ? [] : (value?.notes ?? [])} />
      <Answered answer={{ value, error: error ?? value?.error }} waiting="Asking each member…">
        {() => (
          <Split
            name="operation details"
            edge="right"
            size={320}
            minSize={260}
            pane={picked && <Details connectionId={connectionId} operation={current ?? picked} ended={!current} />}
          >
            {listed.length === 0 ? (
              <Placeholder icon={CircleCheck} title={search ? 'No operation matches' : 'Nothing is running just now'} />
            ) : (
              <RowList
                label="Operations"
                className={sharded ? 'operation-list sharded' : 'operation-list'}
                items={listed}
                selected={listed.findIndex(isPicked)}
                onSelect={pick}
                heading={() => (
                  <>
                    <span className="right">Running</span>
                    <span>Command</span>
                    <span>Application</span>
                    <span className="right">{sharded ? 'Shards' : 'Member'}</span>
                  </>
                )}
              >
                {({ ms, name, command, application, member, shards, waiting, killing, plan }) => (
                  <>
                    <span className="right">{formatDuration(ms)}</span>
                    <span className="row">
                      {killing && <span className="badge failed">ending</span>}
                      {waiting && <span className="badge waiting">waits for a lock</span>}
                      {plan?.includes('COLLSCAN') && <span className="badge waiting">scan</span>}
                      <span className="clip mono">{command || name}</span>
                    </span>
                    <span className="clip">{application}</span>
                    <span className="clip right muted" title={shards.join(', ') || member}>
                      {shards.join(', ') || memberLabel(member)}
                    </span>
                  </>
                )}
              </RowList>
            )}
          </Split>
        )}
      </Answered>
    </>
  );
}
