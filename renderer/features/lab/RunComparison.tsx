import { ChevronDown, Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import { optionsAsGo, optionsAsNode, optionsAsUri } from '../../../shared/lab/options-text';
import { operationPhases, type LabRun } from '../../../shared/lab/results';
import { labNumberNames, labNumbers } from '../../../shared/lab/settings';
import { formatCount, formatDuration } from '../../../shared/quantities';
import { findConnection } from '../../core/connections/connection-store';
import { updateTab } from '../../core/tabs/tab-store';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Menu } from '../../ui/Menu';
import { copyText } from '../../ui/toasts';

type Measure = readonly [label: string, read: (run: LabRun) => number, format: (value: number) => string];

const count = (value: number): string => formatCount(Math.round(value));

const measures: readonly Measure[] = [
  ['Succeeded', ({ result }) => result.succeeded, count],
  ['A second', ({ result }) => result.throughput, count],
  ...(['p50', 'p95', 'p99'] as const).map((name): Measure => [
    `Latency ${name}`,
    ({ result }) => result.latency[name],
    formatDuration,
  ]),
  ['Checkout p99', ({ result }) => result.checkout.p99, formatDuration],
  ...operationPhases.map((phase): Measure => [`Timed out in ${phase}`, ({ result }) => result.timeouts[phase], count]),
  ['Other failures', ({ result }) => result.errors, count],
  ['Retries', ({ result }) => result.retries, count],
  ['Most in use', ({ result }) => result.peakInUse, count],
  ['Connections opened', ({ result }) => result.opened, count],
];

export function CopyOptions({ run: { connectionId, settings } }: { run: LabRun }): ReactNode {
  const uri = async (): Promise<string> =>
    optionsAsUri(
      connectionId === PLAYGROUND_ID
        ? await call('connections.playgroundUri', undefined)
        : (findConnection(connectionId)?.uri ?? ''),
      settings,
    );
  const choices = [
    {
      label: 'As a connection string',
      icon: Copy,
      run: () => copyText('the connection string, without its password', uri),
    },
    { label: 'As Go options', icon: Copy, run: () => copyText('the Go options', () => optionsAsGo(settings)) },
    {
      label: 'As Node.js options',
      icon: Copy,
      run: () => copyText('the Node.js options', () => optionsAsNode(settings)),
    },
  ];
  return (
    <Menu actions={() => [choices]}>
      <Button compact>
        Copy
        <ChevronDown />
      </Button>
    </Menu>
  );
}

function changeOf(before: number, after: number): string {
  if (before === 0 || after === 0) return '';
  const ratio = after / before;
  return ratio >= 2
    ? `${ratio.toFixed(1)}×`
    : Math.abs(ratio - 1) < 0.005
      ? ''
      : `${ratio > 1 ? '+' : '−'}${Math.round(Math.abs(ratio - 1) * 100)}%`;
}

/** Shows one run in full, or two side by side with the settings in which they differ. */
export function RunComparison({ tab, runs }: { tab: ClusterTab; runs: readonly LabRun[] }): ReactNode {
  const [first, second] = runs;
  if (!first) return null;
  const settings = [...labNumberNames, 'retries' as const].filter(
    (name) => second && first.settings[name] !== second.settings[name],
  );
  const row = (label: string, cell: (run: LabRun) => ReactNode, change?: string, className?: string): ReactNode => (
    <tr key={label} className={className}>
      <th scope="row">{label}</th>
      {runs.map((run) => (
        <td key={run.id} className="numeric">
          {cell(run)}
        </td>
      ))}
      {second && <td className="numeric muted change">{change}</td>}
    </tr>
  );
  const inspect = ({ id }: LabRun): void => updateTab(tab, { source: { kind: 'lab', runId: id }, view: 'pools' });
  return (
    <>
      <table className="list-table comparison" aria-label={second ? 'Comparison' : 'Result of the run'}>
        <tbody>
          {row(
            'Run',
            (run) => (
              <div className="row">
                <strong>{run.number}</strong>
                <Button compact onClick={() => inspect(run)}>
                  Inspect
                </Button>
                <CopyOptions run={run} />
              </div>
            ),
            '',
            'comparison-head',
          )}
          {settings.map((name) =>
            row(
              name === 'retries' ? 'Retries allowed' : labNumbers[name].label,
              (run) => String(run.settings[name]),
              '',
              'differs',
            ),
          )}
          {measures.map(([label, read, format]) =>
            row(label, (run) => format(read(run)), second && changeOf(read(first), read(second))),
          )}
        </tbody>
      </table>
      {runs.map(
        ({ id, number, problem, result }) =>
          (problem ?? result.firstError) && (
            <p key={id} className="failed small selectable">
              Run {number}: {problem ?? result.firstError}
            </p>
          ),
      )}
    </>
  );
}
