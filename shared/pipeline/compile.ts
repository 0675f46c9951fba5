import { fieldOf, single, type BsonDocument, type BsonValue } from '../bson/value';
import { checkQuerySize, parseClause, parseDeadline, parseHint, partReader } from '../query/compile';
import { parseValue } from '../syntax/parse';
import { tryParse, isBlank, SyntaxProblem, type Parsed } from '../syntax/tree';
import { runningOrder, type PipelineDraft, type PipelineOption, type Stage } from './stage';

export interface AggregateOptions {
  allowDiskUse: boolean;
  collation?: BsonDocument;
  let?: BsonDocument;
  hint?: BsonDocument | string;
  comment?: string;
  deadlineMs?: number;
}

export interface Aggregation extends AggregateOptions {
  stages: BsonDocument[];
}

function parseBody({ body }: Stage): Parsed<BsonValue> {
  return tryParse(() => {
    checkQuerySize(body);
    if (isBlank(body)) throw new SyntaxProblem('This stage has no value yet.', { start: 0, end: body.length });
    return parseValue(body, { refuseRepeats: true });
  });
}

const parsed = new WeakMap<Stage, Parsed<BsonValue>>();

/** Each version of a stage is parsed once, so that typing in one stage does not parse the others. */
export function stageValue(stage: Stage): Parsed<BsonValue> {
  let result = parsed.get(stage);
  if (!result) {
    result = parseBody(stage);
    parsed.set(stage, result);
  }
  return result;
}

function isEmpty(value: BsonValue | undefined): boolean {
  if (value?.type === 'object') return value.fields.length === 0;
  if (value?.type === 'array') return value.items.length === 0;
  return value?.type === 'string' && value.value === '';
}

const wholeValue = '';
const required: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  $lookup: {
    from: 'the collection to join',
    localField: 'the local field',
    foreignField: 'the foreign field',
    as: 'a name for the result',
  },
  $unionWith: { coll: 'the collection to add' },
  $unwind: { [wholeValue]: 'the array to unwind', path: 'the array to unwind' },
  $bucket: { groupBy: 'what to group by' },
  $sortByCount: { [wholeValue]: 'what to count by' },
  $count: { [wholeValue]: 'a name for the count' },
  $sort: { [wholeValue]: 'a field to sort by' },
  $project: { [wholeValue]: 'a field' },
  $unset: { [wholeValue]: 'a field to remove' },
  $facet: { [wholeValue]: 'a facet' },
  $out: { [wholeValue]: 'the collection to replace' },
  $merge: { into: 'the collection to merge into' },
};

/** Describes what a new stage still needs before it is worth sending. */
export function missingPart(stage: Stage): string | undefined {
  const { value } = stageValue(stage);
  if (stage.branches.some(({ name }) => name === '')) return 'a name for each facet';
  const part = (name: string): BsonValue | undefined =>
    name === wholeValue ? value : value?.type === 'object' ? fieldOf(value, name) : undefined;
  return Object.entries(required[stage.operator] ?? {}).find(([name]) => isEmpty(part(name)))?.[1];
}

/** Returns the first stage that keeps the pipeline from being sent. */
export function firstUnready(stages: readonly Stage[]): Stage | undefined {
  return runningOrder(stages).find((stage) => stageValue(stage).problem ?? missingPart(stage));
}

export function compileOptions({ options, allowDiskUse }: Pick<PipelineDraft, 'options' | 'allowDiskUse'>): {
  options?: AggregateOptions;
  problems: Partial<Record<PipelineOption, SyntaxProblem>>;
} {
  const problems: Partial<Record<PipelineOption, SyntaxProblem>> = {};
  const read = partReader(options, problems);
  const compiled: AggregateOptions = {
    allowDiskUse,
    collation: read('collation', parseClause),
    let: read('let', parseClause),
    hint: read('hint', parseHint),
    comment: options.comment.trim() || undefined,
    deadlineMs: read('deadline', parseDeadline),
  };
  return { options: Object.keys(problems).length === 0 ? compiled : undefined, problems };
}

/**
 * Returns undefined while any part has a mistake. Stages are parsed afresh, so that `new Date()` is the present time.
 */
export function compilePipeline(draft: PipelineDraft): Aggregation | undefined {
  const { options } = compileOptions(draft);
  if (!options || draft.detached || firstUnready(draft.stages)) return undefined;
  const stages = draft.stages
    .filter(({ enabled }) => enabled)
    .map(({ operator, body }) => single(operator, parseValue(body)));
  return { ...options, stages };
}
