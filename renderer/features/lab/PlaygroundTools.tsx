// Only the playground allows these tools: scenarios, and faults in its members.
import { useState, type ReactNode } from 'react';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import { scenarioNames, scenarios, type Fault } from '../../../shared/lab/scenarios';
import { updateTab } from '../../core/tabs/tab-store';
import { RoleBadge } from '../../core/topology/RoleBadge';
import { useCluster } from '../../core/topology/topology-store';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Segmented } from '../../ui/fields';
import { notifyFailure } from '../../ui/toasts';
import { useLab } from './lab-store';

const delays = [0, 20, 200, 1000].map((ms) => ({ value: String(ms), label: ms === 0 ? 'Off' : `${ms} ms` }));

export function ScenarioButtons({ tab }: { tab: ClusterTab }): ReactNode {
  const busy = useLab((state) => state.busy);
  const play = (name: (typeof scenarioNames)[number]): void =>
    void call('lab.scenario', { name }).then(
      (runId) => updateTab(tab, { source: { kind: 'lab', runId }, view: scenarios[name].view }),
      notifyFailure,
    );
  return (
    <section className="stack lab-section" aria-label="Scenarios">
      <h2>Scenarios</h2>
      <div className="scenarios">
        {scenarioNames.map((name) => (
          <button
            key={name}
            type="button"
            aria-label={scenarios[name].label}
            aria-description={scenarios[name].story}
            disabled={busy}
            onClick={() => play(name)}
          >
            <strong>{scenarios[name].label}</strong>
            <span className="muted small">{scenarios[name].story}</span>
          </button>
        ))}
      </div>
    </section>
  );
}

export function FaultControls({ connectionId }: { connectionId: string }): ReactNode {
  const { members, slowMs } = useLab((state) => state.faults);
  const { servers } = useCluster(connectionId);
  const [pending, setPending] = useState(false);
  const inject = (fault: Fault): void => {
    setPending(true);
    void call('lab.fault', fault)
      .catch(notifyFailure)
      .finally(() => setPending(false));
  };
  const button = (label: string, fault: Fault): ReactNode => (
    <Button compact disabled={pending} aria-label={`${label} ${fault.address}`} onClick={() => inject(fault)}>
      {label}
    </Button>
  );
  return (
    <section className="stack lab-section" aria-label="Faults">
      <h2>Faults</h2>
      {members.length === 0 && (
        <p className="muted">Another process runs this playground, so its members are not Sextant’s to harm.</p>
      )}
      {members.map(({ address, state }) => {
        const server = servers.find((one) => one.address === address);
        return (
          <div key={address} className="row">
            <code>{address}</code>
            <span className="grow row">
              {state === 'running' ? (
                server && <RoleBadge server={server} />
              ) : (
                <span className="badge failed">{state === 'killed' ? 'Killed' : 'Frozen'}</span>
              )}
            </span>
            {state === 'running' && server?.role === 'primary' && button('Step down', { name: 'stepDown', address })}
            {state === 'running'
              ? button('Freeze', { name: 'freeze', address })
              : button(state === 'killed' ? 'Restart' : 'Thaw', { name: 'restart', address })}
            {state !== 'killed' && button('Kill', { name: 'kill', address })}
          </div>
        );
      })}
      {members.length > 0 && (
        <div className="row">
          <span className="grow">Slow the lab’s commands by</span>
          <Segmented
            label="Slow the lab’s commands by"
            value={String(slowMs)}
            choices={delays}
            onChange={(ms) => inject({ name: 'slow', delayMs: Number(ms) })}
          />
        </div>
      )}
    </section>
  );
}
