// A costly step of a plan, described in plain words.
import { formatCount, plural } from '../quantities';
import { ownMs, stepsOf, type Plan, type PlanStep } from './plan';

export interface PlanFinding {
  step: PlanStep;
  text: string;
  /** An index on the collection that is read could remove this cost. */
  wantsIndex: boolean;
}

/** Reading more than this many documents for each one kept counts as waste. */
const WASTE_RATIO = 1.5;
const SLOW_MS = 500;
const FEWEST_WORTH_SAYING = 100;

function isWasteful(read: number | undefined, kept: number | undefined): boolean {
  return read !== undefined && read >= FEWEST_WORTH_SAYING && read > (kept ?? 0) * WASTE_RATIO;
}

function costOf(step: PlanStep): Omit<PlanFinding, 'step'> | undefined {
  const { name, documents, keys, returned = 0, unindexedJoin, index } = step;
  const kept = `to keep ${formatCount(returned)}`;
  if (unindexedJoin) {
    const reads = documents === undefined ? 'reads' : `read ${plural(documents, 'document')} of`;
    const on = unindexedJoin.field ? ` on ${unindexedJoin.field}` : '';
    return { wantsIndex: false, text: `The join ${reads} ${unindexedJoin.collection} without an index${on}.` };
  }
  if (name === 'COLLSCAN' && step.filters) {
    const read =
      documents === undefined
        ? 'reads the collection document by document'
        : `read ${plural(documents, 'document')} ${kept}`;
    return { wantsIndex: true, text: `No index serves the filter, so the server ${read}.` };
  }
  const spilled = step.usedDisk ? ' It did not fit, and spilled to disk.' : '';
  if (name === 'SORT') {
    const count = step.inputs[0]?.returned;
    return {
      wantsIndex: true,
      text: `No index gives this order, so ${count === undefined ? 'all matches are' : `${plural(count, 'document')} were`} sorted in memory.${spilled}`,
    };
  }
  if (step.usedDisk)
    return {
      wantsIndex: false,
      text: `${name} ran out of memory and spilled to disk. Filter or drop fields before it.`,
    };
  if (name === 'FETCH' && step.filters && isWasteful(documents, returned)) {
    return {
      wantsIndex: true,
      text: `The index covers only part of the filter: ${plural(documents ?? 0, 'document')} were fetched ${kept}.`,
    };
  }
  if (name === 'IXSCAN' && isWasteful(keys, returned * 2)) {
    return {
      wantsIndex: true,
      text: `The index ${index} fits loosely: ${plural(keys ?? 0, 'key')} were read ${kept}.`,
    };
  }
  return undefined;
}

function slownessOf(step: PlanStep, totalMs: number): Omit<PlanFinding, 'step'> | undefined {
  const ms = ownMs(step) ?? 0;
  if (ms < SLOW_MS || ms < totalMs / 2) return undefined;
  const joins = /lookup/i.test(step.name)
    ? ' It searches the other collection once for each document, so filter or limit before it.'
    : '';
  return {
    wantsIndex: false,
    text: `Most of the time, ${formatCount(ms)} of ${formatCount(totalMs)} ms, goes to ${step.name}.${joins}`,
  };
}

/** Each step comes after its inputs, and the shards keep their order. */
function inOrderOfWork(step: PlanStep): PlanStep[] {
  return [...step.inputs.flatMap(inOrderOfWork), step];
}

export function findCosts({ root, ms = 0 }: Plan): PlanFinding[] {
  const shards = stepsOf(root).filter(({ name }) => name === 'SHARD');
  // Naming the only shard would say nothing. The last match is the innermost, where a union has shards of its own.
  const shardOf = (step: PlanStep): string | undefined =>
    shards.length > 1 ? shards.findLast((shard) => stepsOf(shard).includes(step))?.detail : undefined;
  return inOrderOfWork(root).flatMap((step) => {
    const cost = costOf(step) ?? slownessOf(step, ms);
    const shard = cost && shardOf(step);
    return cost ? [{ ...cost, step, text: shard ? `On ${shard}: ${cost.text}` : cost.text }] : [];
  });
}

/** Describes a plan that has no findings. */
export function verdictOf({ root }: Plan): string {
  const steps = stepsOf(root);
  if (root.name === 'EOF')
    return 'There is nothing to read: the collection does not exist, or the filter can match nothing.';
  const indexes = [...new Set(steps.flatMap(({ index }) => index ?? []))];
  if (steps.some(({ name }) => name === 'COLLSCAN'))
    return 'The collection is read in its stored order. There is no filter or sort for an index to serve.';
  return indexes.length > 0
    ? `Nothing is costly. It uses the ${indexes.length === 1 ? 'index' : 'indexes'} ${indexes.join(', ')}.`
    : 'Nothing is costly.';
}

const meanings: readonly (readonly [RegExp, string])[] = [
  [/^COLLSCAN$/, 'Reads the collection'],
  [/^(EXPRESS_)?IXSCAN$|^IDHACK$/, 'Reads an index'],
  [/^(COUNT|DISTINCT)_SCAN$/, 'Answers from an index alone'],
  [/CLUSTERED_IXSCAN$/, 'Reads a range of the collection'],
  [/^FETCH$/, 'Fetches documents'],
  [/^(SORT|\$sort)$/, 'Sorts in memory'],
  [/^SORT_MERGE$/, 'Merges sorted inputs'],
  [/^(OR|SUBPLAN)$/, 'Combines alternatives'],
  [/^PROJECTION_COVERED$/, 'Takes fields from the index'],
  [/^PROJECTION|^\$(project|addFields|set)$/, 'Shapes documents'],
  [/^(GROUP|\$group)$/, 'Groups'],
  [/^EQ_LOOKUP|^\$lookup$/, 'Joins'],
  [/^SHARDING_FILTER$/, 'Skips orphans'],
  [/^SHARD_MERGE_SORT$/, 'Merges in order'],
  [/^SHARD_MERGE$/, 'Merges the shards’ results'],
  [/^SINGLE_SHARD$/, 'Passes on the result'],
  [/^GEO_NEAR/, 'Searches outward from a point'],
  [/^EOF$/, 'Has nothing to read'],
];

export function meaningOf({ name }: PlanStep): string {
  return meanings.find(([pattern]) => pattern.test(name))?.[1] ?? '';
}
