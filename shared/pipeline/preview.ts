// A preview is a bounded pipeline that shows what enters or leaves one stage, however deeply the stage is nested.
import {
  arrayOf,
  documentOf,
  fieldOf,
  intOf,
  single,
  stringOf,
  type BsonDocument,
  type BsonValue,
} from '../bson/value';
import { limits } from '../limits';
import { firstUnready, stageValue } from './compile';
import { trailTo, type StagePosition, type Stage } from './stage';
import { isWriteOperator, withoutWrites } from './writes';

export type StageSide = 'input' | 'output';

export interface PreviewPlan {
  stages: BsonDocument[];
  /**
   * For each collection that is limited to a sample, the stages up to that limit. If they reach it, the preview is
   * partial.
   */
  heads: BsonDocument[][];
  /** The preview ran for only the first few input documents of a `$lookup`. */
  joined: boolean;
}

// These stages can use an index or must come first. Limiting the input before them would change what they find.
const BEFORE_THE_CUT =
  /^\$(match|sort|skip|limit|sample|geoNear|search|searchMeta|vectorSearch|rankFusion|scoreFusion|documents|collStats|indexStats|currentOp|list\w+|planCacheStats)$/;
const JOINED = 'joined';

export function limitStage(count: number): BsonDocument {
  return single('$limit', intOf(count));
}

function documentsOf(stages: readonly Stage[]): BsonDocument[] {
  return withoutWrites(
    stages
      .filter(({ enabled }) => enabled)
      .flatMap((stage) => {
        const { value } = stageValue(stage);
        return value ? [single(stage.operator, value)] : [];
      }),
  );
}

function limitToSample(stages: readonly BsonDocument[], sample: number): Pick<PreviewPlan, 'stages' | 'heads'> {
  const at = stages.findIndex(({ fields }) => !BEFORE_THE_CUT.test(fields[0]?.[0] ?? ''));
  const head = [...stages.slice(0, at < 0 ? undefined : at), limitStage(sample)];
  return at < 0 ? { stages: head, heads: [] } : { stages: [...head, ...stages.slice(at)], heads: [head] };
}

/**
 * Reads the settings of a `$lookup` or `$unionWith`. The sub-pipeline is left out, as a later stage in it may have a
 * mistake.
 */
function settingsOf(stage: Stage): BsonDocument {
  const body = stage.branches.reduceRight(
    (text, { start, end }) => `${text.slice(0, start)}[]${text.slice(end)}`,
    stage.body,
  );
  const { value } = stageValue({ ...stage, body });
  return documentOf(
    value?.type === 'object' ? value.fields.filter(([name]) => name !== 'pipeline' && name !== 'as') : [],
  );
}

function withPipeline(stage: Stage, pipeline: readonly BsonDocument[], ...more: [string, BsonValue][]): BsonDocument {
  return single(stage.operator, documentOf([...settingsOf(stage).fields, ['pipeline', arrayOf(pipeline)], ...more]));
}

function shownBefore({ siblings, index }: StagePosition, including: boolean): Stage[] {
  return siblings.slice(0, index + Number(including));
}

/** Returns stages that yield the documents of a `$unionWith`'s own collection, and none of the outer pipeline's. */
function onlyFrom(stage: Stage, pipeline: readonly BsonDocument[]): BsonDocument[] {
  return [limitStage(1), single('$skip', intOf(1)), withPipeline(stage, pipeline)];
}

function assemble(
  [position, ...deeper]: readonly StagePosition[],
  side: StageSide,
  sample: number,
): Omit<PreviewPlan, 'joined'> {
  if (!position) return { stages: [], heads: [] };
  const before = documentsOf(shownBefore(position, deeper.length === 0 && side === 'output'));
  if (deeper.length === 0) return { stages: before, heads: [] };
  const { stage } = position;
  const inner = assemble(deeper, side, sample);
  if (stage.operator === '$facet') return { ...inner, stages: [...before, ...inner.stages] };
  if (stage.operator === '$unionWith') {
    const { stages, heads } = limitToSample(inner.stages, sample);
    return { stages: onlyFrom(stage, stages), heads: heads.map((head) => onlyFrom(stage, head)) };
  }
  const join = withPipeline(stage, [...inner.stages, limitStage(limits.previewDocuments)], ['as', stringOf(JOINED)]);
  const unpack = ['$unwind', '$replaceWith'].map((operator) => single(operator, stringOf(`$${JOINED}`)));
  return { stages: [...before, limitStage(limits.joinedInputs), join, ...unpack], heads: [] };
}

/** Returns a plan, or the stage that stands in its way. A plan never includes `$out` or `$merge`. */
export function planPreview(
  stages: readonly Stage[],
  id: string,
  side: StageSide,
  sample: number,
): PreviewPlan | { blockedBy: Stage } {
  const trail = trailTo(stages, id);
  for (const [depth, position] of trail.entries()) {
    const last = depth === trail.length - 1;
    const needed = shownBefore(position, last && side === 'output').filter(
      ({ operator }) => !isWriteOperator(operator),
    );
    const source = last || position.stage.operator === '$facet' ? undefined : settingsOf(position.stage);
    const from = source && (fieldOf(source, 'from') ?? fieldOf(source, 'coll'));
    const blockedBy =
      firstUnready(needed) ?? (from?.type === 'string' && from.value === '' ? position.stage : undefined);
    if (blockedBy) return { blockedBy };
  }
  const within = (operator: string): boolean => trail.slice(0, -1).some(({ stage }) => stage.operator === operator);
  const assembled = assemble(trail, side, sample);
  return {
    ...(within('$unionWith') && !within('$lookup') ? assembled : limitToSample(assembled.stages, sample)),
    joined: within('$lookup'),
  };
}

/** Returns the collection whose documents reach this stage with their stored fields unchanged, if there is one. */
export function storedShapeAt(stages: readonly Stage[], id: string, collection: string): string | undefined {
  let source: string | undefined = collection;
  const trail = trailTo(stages, id);
  for (const position of trail) {
    if (
      shownBefore(position, false).some(
        ({ enabled, operator }) => enabled && !/^\$(match|sort|skip|limit|sample)$/.test(operator),
      )
    )
      source = undefined;
    if (position !== trail.at(-1) && position.stage.operator !== '$facet') source = joinedCollection(position.stage);
  }
  return source;
}

export function joinedCollection(stage: Stage): string | undefined {
  const settings = settingsOf(stage);
  const name = fieldOf(settings, 'from') ?? fieldOf(settings, 'coll');
  return (name?.type === 'string' && name.value) || undefined;
}
