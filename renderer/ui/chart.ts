import { useEffect, useRef, type RefObject } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { cssVariable, useDark } from './theme';

/** The allowed gaps between the ticks of an axis of whole numbers. */
export const WHOLE_STEPS: number[] = Array.from({ length: 13 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();

export function axisStyle(): uPlot.Axis {
  return {
    stroke: cssVariable('muted'),
    font: `11px ${cssVariable('font')}`,
    grid: { stroke: cssVariable('line'), width: 1 },
    ticks: { show: false },
  };
}

export interface ChartSetup {
  options: Omit<uPlot.Options, 'width' | 'height'>;
  /** Feeds the chart, and may return the function that stops doing so. */
  start(chart: uPlot): (() => void) | void;
}

/**
 * Draws a chart that fills the element that is given the ref. The chart is made again when `setup` or the theme
 * changes.
 */
export function useChart(setup: () => ChartSetup): RefObject<HTMLDivElement | null> {
  const container = useRef<HTMLDivElement>(null);
  const dark = useDark();
  useEffect(() => {
    const element = container.current;
    if (!element) return;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const made = setup();
    const chart = new uPlot({ ...made.options, ...size(), legend: { show: false } }, [[]], element);
    const observer = new ResizeObserver(() => chart.setSize(size()));
    observer.observe(element);
    const stop = made.start(chart);
    return () => {
      stop?.();
      observer.disconnect();
      chart.destroy();
    };
  }, [setup, dark]);
  return container;
}
