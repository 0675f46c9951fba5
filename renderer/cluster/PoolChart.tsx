import { useEffect, useRef, type ReactNode } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { formatDate } from '../../shared/bson/date';
import { poolSeries } from '../../shared/telemetry/pool';
import { token, useDark } from '../ui/theme';
import { useSettings } from '../workspace/settings';
import { clusterOf } from './store';

export const CHART_SECONDS = 120;
const REDRAW_MS = 500;

function chartOptions(timeZone: string): uPlot.Options {
  const axis = {
    stroke: token('muted'),
    font: `11px ${token('font')}`,
    grid: { stroke: token('line'), width: 1 },
    ticks: { show: false },
  };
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
    width: 0,
    height: 0,
    padding: [8, 28, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { range: (_, __, most) => [0, Math.max(4, Math.ceil(most * 1.15))] } },
    axes: [
      { ...axis, size: 24, space: 90, incrs: [10, 15, 30, 60], values: (_, seconds) => seconds.map(clock) },
      { ...axis, size: 40, space: 22, incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000] },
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
  const container = useRef<HTMLDivElement>(null);
  const dark = useDark();
  const { timeZone } = useSettings();

  useEffect(() => {
    const element = container.current;
    if (!element) return;
    const chart = new uPlot(chartOptions(timeZone), [[], [], [], []], element);
    const draw = (): void => {
      const pool = clusterOf(connectionId).pools.get(address);
      if (!pool || document.hidden) return;
      const { seconds, idle, waiting, inUse } = poolSeries(pool, Date.now(), CHART_SECONDS);
      chart.setData([seconds, idle, waiting, inUse]);
    };
    const observer = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: element.clientHeight }),
    );
    const timer = setInterval(draw, REDRAW_MS);
    observer.observe(element);
    draw();
    return () => {
      clearInterval(timer);
      observer.disconnect();
      chart.destroy();
    };
  }, [connectionId, address, dark, timeZone]);

  return (
    <div
      ref={container}
      className="pool-chart"
      role="img"
      aria-label={`Connections to ${address} in use, idle and waiting over time`}
    />
  );
}
