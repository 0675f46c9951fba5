import { useCallback, useEffect, useRef, useState, type ReactNode } from 'react';
import type uPlot from 'uplot';
import type { ServerSample } from '../../../shared/contract/server-activity';
import { limits } from '../../../shared/limits';
import { formatBytes, formatCount } from '../../../shared/quantities';
import { isFinalRefusal } from '../../../shared/server-activity/refusals';
import { holdsData } from '../../../shared/telemetry/records';
import { useRequest } from '../../core/requests/use-request';
import { useCluster } from '../../core/topology/topology-store';
import { call } from '../../ipc';
import type { Answer } from '../../ui/answer';
import { axisStyle, useChart, WHOLE_STEPS, type ChartSetup } from '../../ui/chart';
import { Select } from '../../ui/fields';
import { cssVariable } from '../../ui/theme';

type Figure = keyof ServerSample['figures'];

interface Panel {
  title: string;
  /** The figures are counters, and are drawn as their change per second. */
  rate?: boolean;
  format: (value: number) => string;
  lines: readonly { label: string; color: string; figures: readonly Figure[] }[];
}

const SAMPLE_MS = 1000;
const SHORTEST_SPAN_S = 60;
const whole = (value: number): string => formatCount(Math.round(value));
const size = (value: number): string => formatBytes(Math.round(value)).replace(/\.0+ /, ' ');

const panels: readonly Panel[] = [
  {
    title: 'Operations a second',
    rate: true,
    format: whole,
    lines: [
      { label: 'reads', color: 'teal', figures: ['query', 'getmore'] },
      { label: 'writes', color: 'violet', figures: ['insert', 'update', 'delete'] },
      { label: 'other', color: 'gray', figures: ['command'] },
    ],
  },
  {
    title: 'Connections',
    format: whole,
    lines: [
      { label: 'open', color: 'teal', figures: ['connections'] },
      { label: 'active', color: 'violet', figures: ['active'] },
    ],
  },
  {
    title: 'Network a second',
    rate: true,
    format: size,
    lines: [
      { label: 'in', color: 'teal', figures: ['bytesIn'] },
      { label: 'out', color: 'violet', figures: ['bytesOut'] },
    ],
  },
  {
    title: 'Memory',
    format: size,
    lines: [
      { label: 'resident', color: 'teal', figures: ['resident'] },
      { label: 'cache', color: 'violet', figures: ['cache'] },
    ],
  },
];

function seriesOf(
  samples: readonly ServerSample[],
  figures: readonly Figure[],
  rate: boolean | undefined,
): (number | null)[] {
  const totals = samples.map((sample) => figures.reduce((sum, figure) => sum + (sample.figures[figure] ?? NaN), 0));
  return totals.map((total, index) => {
    const value = rate
      ? ((total - (totals[index - 1] ?? NaN)) * 1000) / ((samples[index]?.at ?? 0) - (samples[index - 1]?.at ?? 0))
      : total;
    // A counter that went down was reset by a restart.
    return Number.isFinite(value) && value >= 0 ? value : null;
  });
}

function Chart({
  panel: { title, rate, format, lines },
  samples,
}: {
  panel: Panel;
  samples: readonly ServerSample[];
}): ReactNode {
  const series = lines.map(({ figures }) => seriesOf(samples, figures, rate));
  const data: uPlot.AlignedData = [samples.map(({ at }) => (at - (samples.at(-1)?.at ?? 0)) / 1000), ...series];
  const chart = useRef<uPlot>(undefined);
  const setup = useCallback(
    (): ChartSetup => ({
      options: {
        padding: [6, 14, 0, 0],
        cursor: { show: false },
        scales: {
          x: { time: false, range: (_, least) => [Math.min(least || 0, -SHORTEST_SPAN_S), 0] },
          y: { range: (_, __, most) => [0, Math.max(4, (most || 0) * 1.15)] },
        },
        axes: [
          {
            ...axisStyle(),
            size: 20,
            space: 56,
            incrs: [30, 60, 120, 300],
            values: (_, times) => times.map((at) => (at ? `${at} s` : 'now')),
          },
          {
            ...axisStyle(),
            size: format === size ? 56 : 44,
            space: 24,
            incrs: WHOLE_STEPS,
            values: (_, values) => values.map(format),
          },
        ],
        series: [
          {},
          ...lines.map(({ color }) => ({ stroke: cssVariable(color), width: 1.5, points: { show: false } })),
        ],
      },
      start: (plot) => void (chart.current = plot),
    }),
    [lines, format],
  );
  const container = useChart(setup);
  useEffect(() => chart.current?.setData(data));
  return (
    <figure className="server-chart" aria-label={title}>
      <h3>{title}</h3>
      <div ref={container} className="chart" />
      <p>
        {lines.map(({ label, color }, index) => {
          const last = series[index]?.at(-1);
          return (
            <span key={label}>
              <i className="dot" style={{ color: `var(--${color})` }} /> {label}{' '}
              <strong>{typeof last === 'number' ? format(last) : '–'}</strong>
            </span>
          );
        })}
      </p>
    </figure>
  );
}

function mayAskAgain({ error }: Answer<void>): boolean {
  return !isFinalRefusal(error);
}

function MemberCharts({ connectionId, member }: { connectionId: string; member: string }): ReactNode {
  const [samples, setSamples] = useState<ServerSample[]>([]);
  const { error } = useRequest(
    [connectionId, member],
    async (signal) => {
      const sample = await call('serverActivity.sample', { connectionId, member }, signal);
      setSamples((earlier) => [...earlier.slice(1 - limits.activitySamples), sample]);
    },
    { everyMs: SAMPLE_MS, continues: mayAskAgain },
  );
  if (error)
    return (
      <p className="banner warning" role="note">
        No charts. {error.message}
      </p>
    );
  return (
    <div className="server-charts">
      {panels.map((panel) => (
        <Chart key={panel.title} panel={panel} samples={samples} />
      ))}
    </div>
  );
}

export function ServerCharts({ connectionId }: { connectionId: string }): ReactNode {
  const servers = useCluster(connectionId).servers.filter(({ role }) => holdsData(role));
  const [chosen, choose] = useState<string>();
  const member = (
    servers.find(({ address }) => address === chosen) ??
    servers.find(({ role }) => role === 'primary') ??
    servers[0]
  )?.address;
  return (
    member && (
      <>
        {servers.length > 1 && (
          <div className="toolbar borderless">
            <div className="toolbar-choice widest">
              <Select
                label="Member"
                value={member}
                choices={servers.map(({ address, role }) => ({ value: address, label: `${address}, ${role}` }))}
                onChange={choose}
              />
            </div>
          </div>
        )}
        <MemberCharts key={member} connectionId={connectionId} member={member} />
      </>
    )
  );
}
