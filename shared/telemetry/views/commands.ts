import { limits } from '../../limits';
import type { Percentiles } from '../histogram';
import type { TracedCommand } from '../pool';
import type { CommandFacts } from '../records';
import { ShapeTable } from '../shape-table';
import type { Trace } from '../trace';
import type { TimeWindow } from './series';

export interface CommandFilter {
  search: string;
  /** The choice `problems` shows the commands that failed or were retries. */
  show: 'latest' | 'slowest' | 'problems';
  lane?: number;
  group?: Pick<CommandFacts, 'namespace' | 'shape'>;
}

export interface ShapeView extends CommandFacts, Percentiles {
  totalMs: number;
  failed: number;
  retries: number;
}

export interface CommandsView {
  spans: TracedCommand[];
  matching: number;
  shapes: ShapeView[];
  /** Some of the window's commands have been dropped, so `shapes` are the exact totals of the whole trace. */
  wholeTrace: boolean;
}

/** Returns a test for texts that together hold every word of the search, in upper or lower case. */
export function wordMatcher(search: string): (...texts: (string | undefined)[]) => boolean {
  const words = search
    .split(/\s+/)
    .filter(Boolean)
    .map((word) => new RegExp(word.replace(/[^\w]/g, '\\$&'), 'i'));
  return (...texts) => words.every((word) => texts.some((text) => text !== undefined && word.test(text)));
}

export function commandsOf(
  trace: Trace,
  { from, to }: TimeWindow,
  { search, show, lane, group }: CommandFilter,
): CommandsView {
  const matches = wordMatcher(search);
  const found = trace.spans.list().filter((span) => {
    const inside =
      span.at <= to && span.at + (span.durationMs ?? Infinity) >= from && (lane === undefined || span.lane === lane);
    return inside && (search === '' || matches(span.shape, span.namespace, span.address, span.error, span.values));
  });
  const dropped = (trace.spans.dropped > 0 && from < (trace.spans.at(0)?.at ?? 0)) || to > trace.detailUntil;
  const wholeTrace = dropped && lane === undefined;
  const table = wholeTrace ? trace.shapes : new ShapeTable();
  if (!wholeTrace) for (const span of found) if (span.durationMs !== undefined) table.add(span);
  const shapes = table
    .list()
    .filter(({ shape, namespace }) => !wholeTrace || matches(shape, namespace))
    .sort((a, b) => b.durations.sum - a.durations.sum)
    .slice(0, limits.inspectorRows)
    .map(({ durations, ...shape }) => ({ ...shape, ...durations.summary(), totalMs: durations.sum }));
  const listed = found.filter(
    (span) =>
      (!group || (span.shape === group.shape && span.namespace === group.namespace)) &&
      (show !== 'problems' || span.error !== undefined || span.retry),
  );
  const took = ({ durationMs, at }: TracedCommand): number => durationMs ?? to - at;
  const spans = (show === 'slowest' ? listed.sort((a, b) => took(a) - took(b)) : listed)
    .slice(-limits.inspectorRows)
    .reverse();
  return { spans, matching: listed.length, shapes, wholeTrace };
}
