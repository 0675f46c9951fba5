import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { formatDecimal } from '../bson/scalars';
import { isNumeric, numberOf, type BsonValue } from '../bson/value';
import { printValue } from '../syntax/print';
import type { HistogramBar } from './shape';

const BARS = 12;
const DAY_MS = 86_400_000;

function positionOf(value: BsonValue): number {
  if (value.type === 'date') return Number(value.ms);
  return value.type === 'decimal' ? Number(formatDecimal(value.bytes)) : (numberOf(value) ?? NaN);
}

/** Rounds up to the next number of the series 1, 2, 5, 10, 20 and so on. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return ([1, 2, 5].find((factor) => factor * power >= least) ?? 10) * power;
}

function ranges(positions: readonly number[], dates: boolean): HistogramBar[] {
  const low = Math.min(...positions);
  const high = Math.max(...positions);
  const unit = dates && high - low > BARS * DAY_MS ? DAY_MS : 1;
  const step = roundStep((high - low) / (BARS + 4) / unit) * unit;
  const first = Math.floor(low / step);
  const edge = (index: number): number => Number(((first + index) * step).toPrecision(15));
  const text = (at: number): string => (dates ? printValue({ type: 'date', ms: BigInt(Math.round(at)) }) : String(at));
  const count = Math.floor(high / step) - first + 1;
  if (!(count > 0 && count < BARS * 2)) return [];
  return Array.from({ length: count }, (_, index) => ({
    value: text(edge(index)),
    to: text(edge(index + 1)),
    count: positions.filter((at) => at >= edge(index) && at < edge(index + 1)).length,
  }));
}

/** The bars are ranges if there are many distinct numbers or dates, and otherwise the most frequent values. */
export function histogram(nodes: readonly BsonNode[]): { bars: HistogramBar[]; distinct: number } {
  const values = nodes.map(valueOf);
  const counts = new Map<string, number>();
  for (const text of values.map((value) => printValue(value))) counts.set(text, (counts.get(text) ?? 0) + 1);
  const dates = values.filter(({ type }) => type === 'date');
  const numbers = values.filter(({ type }) => isNumeric(type));
  const positions = (dates.length > numbers.length ? dates : numbers).map(positionOf).filter(Number.isFinite);
  const spread =
    counts.size > BARS && positions.length > values.length / 2 ? ranges(positions, dates.length > numbers.length) : [];
  const frequent = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, BARS)
    .map(([value, count]) => ({ value, count }));
  return { bars: spread.length > 0 ? spread : frequent, distinct: counts.size };
}
