import { useCallback, type ReactNode } from 'react';
import uPlot from 'uplot';
import { formatDate } from '../../shared/bson/date';
import { poolSeries } from '../../shared/telemetry/pool';
import { axisStyle, useChart, type ChartSetup } from '../ui/chart';
import { token } from '../ui/theme';
import { useSettings } from '../workspace/settings';
import { clusterOf } from './store';

export const CHART_SECONDS = 120;
const REDRAW_MS = 500;

function chartOptions(timeZone: string): ChartSetup['options'] {
  const paths = uPlot.paths.stepped?.({ align: -1 });
  const line = (color: string, more: uPlot.Series): uPlot.Series => ({
    stroke: token(color),
    width: 1.5,
    paths,
    points: { show: false },
    ...more,
  });
  const clock = (second: number): string => formatDate(BigInt(second * 1000), timeZone)?.slice(11, 19) ?? '';
  return {
    padding: [8, 28, 0, 0],
    cursor: { show: false },
    scales: { x: { time: false }, y: { range: (_, __, most) => [0, Math.max(4, Math.ceil(most * 1.15))] } },
    axes: [
      { ...axisStyle(), size: 24, space: 90, incrs: [10, 15, 30, 60], values: (_, seconds) => seconds.map(clock) },
      { ...axisStyle(), size: 40, space: 22, incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000] },
    ],
    series: [
      {},
      line('gray', { dash: [4, 3] }),
      line('waiting', { fill: `${token('waiting')}26` }),
      line('accent', { fill: `${token('accent')}33` }),
    ],
  };
}

/** Draws from the store on a timer, outside React's render. */
export function PoolChart({ connectionId, address }: { connectionId: string; address: string }): ReactNode {
  const { timeZone } = useSettings();
  const setup = useCallback(
    (): ChartSetup => ({
      options: chartOptions(timeZone),
      start: (chart) => {
        const draw = (): void => {
          const pool = clusterOf(connectionId).pools.get(address);
          if (!pool || document.hidden) return;
          const { seconds, idle, waiting, inUse } = poolSeries(pool, Date.now(), CHART_SECONDS);
          chart.setData([seconds, idle, waiting, inUse]);
        };
        draw();
        const timer = setInterval(draw, REDRAW_MS);
        return () => clearInterval(timer);
      },
    }),
    [connectionId, address, timeZone],
  );
  return (
    <div
      ref={useChart(setup)}
      className="chart"
      role="img"
      aria-label={`Connections to ${address} in use, idle and waiting over time`}
    />
  );
}
