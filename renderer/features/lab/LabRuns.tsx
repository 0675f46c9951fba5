import { Lightbulb } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ClusterTab } from '../../../shared/contract/tabs/cluster-tab';
import { failuresOf, recommendPoolSize, sweepSizes, type LabRun } from '../../../shared/lab/results';
import { formatCount, formatDuration } from '../../../shared/quantities';
import { Checkbox } from '../../ui/fields';
import { CopyOptions, RunComparison } from './RunComparison';

function Recommendation({ runs }: { runs: readonly LabRun[] }): ReactNode {
  const last = runs.at(-1);
  const sweep = runs.filter(({ sweepId, state }) => sweepId && sweepId === last?.sweepId && state === 'done');
  if (!last?.sweepId || sweep.length < sweepSizes(last.settings).length) return null;
  const { run, why } = recommendPoolSize(sweep);
  return (
    <div className="banner notice rounded" role="status" aria-label="Recommendation">
      <Lightbulb />
      <span className="grow">
        {run && <strong>Use maxPoolSize {run.settings.maxPoolSize}.</strong>} {why}
      </span>
      {run && <CopyOptions run={run} />}
    </div>
  );
}

function progressOf({ state, settings, result }: LabRun): string {
  return state === 'running'
    ? `${Math.min(99, Math.floor(result.elapsedMs / settings.seconds / 10))}%`
    : state === 'done'
      ? ''
      : state;
}

/** The last two runs that were ticked are compared. If none is ticked, the latest run is shown. */
export function LabRuns({ tab, runs }: { tab: ClusterTab; runs: readonly LabRun[] }): ReactNode {
  const [ticked, setTicked] = useState<string[]>([]);
  const shown = runs.filter(({ id }) => ticked.includes(id));
  const tick = (id: string, on: boolean): void =>
    setTicked(on ? [...ticked, id].slice(-2) : ticked.filter((other) => other !== id));
  return (
    <section className="stack lab-section" aria-label="Runs">
      <h2>
        Runs{' '}
        <span className="muted small">
          {runs.length === 0
            ? 'None yet. Each has a client of its own, which the other pages can show.'
            : runs.length > 1 && 'Tick two to compare them.'}
        </span>
      </h2>
      <Recommendation runs={runs} />
      {runs.length > 0 && (
        <table className="list-table runs" aria-label="Runs">
          <thead>
            <tr>
              <th>Run</th>
              {['Pool', 'A second', 'p95', 'Failed'].map((heading) => (
                <th key={heading} className="numeric">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {runs.toReversed().map((run) => (
              <tr key={run.id}>
                <td>
                  <div className="row">
                    <Checkbox
                      label={`${run.number}. ${run.label}`}
                      checked={ticked.includes(run.id)}
                      onChange={(on) => tick(run.id, on)}
                    />
                    {progressOf(run) && (
                      <span className={`badge ${run.state === 'failed' ? 'failed' : 'waiting'}`}>
                        {progressOf(run)}
                      </span>
                    )}
                  </div>
                </td>
                <td className="numeric">{run.settings.maxPoolSize}</td>
                <td className="numeric">{formatCount(Math.round(run.result.throughput))}</td>
                <td className="numeric">{formatDuration(run.result.latency.p95)}</td>
                <td className={`numeric ${failuresOf(run.result) > 0 ? 'failed' : 'muted'}`}>
                  {formatCount(failuresOf(run.result))}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <RunComparison tab={tab} runs={shown.length > 0 ? shown : runs.slice(-1)} />
    </section>
  );
}
