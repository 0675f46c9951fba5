// Each change to a pipeline returns a new draft whose text and stages agree.
import type { ArrayExpression } from 'acorn';
import { checkQuerySize, withBraces, type Query } from '../query/compile';
import type { QueryDraft } from '../query/draft';
import { argumentText, checkCollection, looksLikeShellCall, optionEntries, parseShellCall } from '../query/shell-call';
import { readValue } from '../syntax/parse';
import { keepComments } from '../syntax/source';
import { tryParse, isBlank, parseTree, SyntaxProblem } from '../syntax/tree';
import { emptyPipeline, pipelineOptions, trailTo, type StageListId, type PipelineDraft, type Stage } from './stage';
import { inheritStageIds, newStage, printStages, readStages, splitNotes, withBody } from './text';

/** A function that looks for mistakes that do not stop the list from being split into stages. */
type Check = (array: ArrayExpression) => void;

interface ParsedPipeline {
  stages: Stage[];
  /** The settings are present only if the text was a shell statement. */
  settings?: Pick<PipelineDraft, 'options' | 'allowDiskUse'>;
}

function readShellCall(text: string, collection: string, check: Check): ParsedPipeline {
  const call = parseShellCall(text);
  const [aggregate, ...rest] = call.methods;
  const [array, options] = aggregate?.args ?? [];
  if (aggregate?.name !== 'aggregate' || array?.type !== 'ArrayExpression') {
    throw new SyntaxProblem('Expected aggregate([…]) with its stages in brackets.', aggregate ?? call.root);
  }
  checkCollection(call, collection);
  check(array);
  const read = { ...emptyPipeline, options: { ...emptyPipeline.options } };
  for (const method of [
    ...optionEntries(options),
    ...rest.filter(({ name }) => name !== 'pretty' && name !== 'toArray'),
  ]) {
    const option = method.name === 'maxTimeMS' ? 'deadline' : pipelineOptions.find((name) => name === method.name);
    const value = argumentText(text, method.args[0], option === 'comment');
    if (option) read.options[option] = value;
    else if (method.name === 'allowDiskUse') read.allowDiskUse = value !== 'false';
    else throw new SyntaxProblem(`The pipeline has no ${method.name} option here.`, method);
  }
  // Comments among the options stay in the options' own text.
  const comments = call.comments.filter(({ start }) => start < array.end || start >= call.root.end);
  const stages = readStages({ text, comments }, array, { start: 0, end: text.length });
  return { stages, settings: { options: read.options, allowDiskUse: read.allowDiskUse } };
}

/** Takes `[…]`, stages without the brackets, or a shell statement with its options. */
function readPipeline(text: string, collection: string, check: Check = () => undefined): ParsedPipeline {
  checkQuerySize(text);
  if (looksLikeShellCall(text)) return readShellCall(text, collection, check);
  const bare = !splitNotes(text)[1].startsWith('[');
  const whole = bare ? `[${text}\n]` : text;
  const { value, problem } = tryParse(() => {
    const { root, comments } = parseTree(whole);
    if (root.type !== 'ArrayExpression') throw new SyntaxProblem('A pipeline is a list of stages in brackets.', root);
    check(root);
    return readStages({ text: whole, comments }, root, { start: 0, end: whole.length });
  });
  if (!problem) return { stages: value };
  throw bare
    ? new SyntaxProblem(problem.message, { start: Math.min(problem.start, text.length) - 1, end: problem.end - 1 })
    : problem;
}

/** Returns the first mistake in a whole pipeline's text, including those inside its stages. */
export function findMistake(text: string, collection: string): SyntaxProblem | undefined {
  return tryParse(() => readPipeline(text, collection, (array) => readValue(array, { refuseRepeats: true }))).problem;
}

export function withText(draft: PipelineDraft, text: string, collection: string): PipelineDraft {
  const read = tryParse(() => readPipeline(text, collection)).value;
  if (!read) return { ...draft, text, detached: true };
  // A pasted statement replaces the options with its own. Typing within a statement keeps the options set by hand.
  const before = tryParse(() => readPipeline(draft.text, collection));
  const sameStatement = before.problem
    ? draft.detached && !hasSettings(read)
    : JSON.stringify(before.value.settings) === JSON.stringify(read.settings);
  return {
    ...draft,
    ...(!sameStatement && read.settings),
    stages: inheritStageIds(read.stages, draft.stages),
    text,
    detached: false,
  };
}

function hasSettings({ settings }: ParsedPipeline): boolean {
  return settings !== undefined && (!settings.allowDiskUse || Object.values(settings.options).some(Boolean));
}

export function withStages(draft: PipelineDraft, stages: Stage[]): PipelineDraft {
  const [first, ...rest] = stages;
  // Comments belong to stages, so the comments of an empty pipeline go to its first new stage.
  const all =
    first && draft.stages.length === 0 ? [withBody(first, keepComments(draft.text, first.body)), ...rest] : stages;
  return { ...draft, stages: all, text: printStages(all), detached: false };
}

function withBranchStages(stage: Stage, index: number, stages: Stage[]): Stage {
  const changed = stage.branches[index];
  if (!changed) return stage;
  const { start, end } = changed;
  const indent = /^ */.exec(stage.body.slice(stage.body.lastIndexOf('\n', start) + 1))?.[0] ?? '';
  const text = printStages(stages, indent);
  const growth = text.length - (end - start);
  const branches = stage.branches.map((branch, at) =>
    at < index
      ? branch
      : {
          ...branch,
          start: branch.start + (at > index ? growth : 0),
          end: branch.end + growth,
          stages: at === index ? stages : branch.stages,
        },
  );
  return { ...stage, body: stage.body.slice(0, start) + text + stage.body.slice(end), branches };
}

function changeLane(stages: Stage[], lane: StageListId, change: (stages: Stage[]) => Stage[]): Stage[] {
  if (!lane) return change(stages);
  const position = trailTo(stages, lane.stageId).at(-1);
  if (!position) return stages;
  const { stage, index } = position;
  const changed = withBranchStages(stage, lane.branch, change(stage.branches[lane.branch]?.stages ?? []));
  return changeLane(stages, position.lane, (siblings) => siblings.with(index, changed));
}

export function insertStage(draft: PipelineDraft, lane: StageListId, index: number, stage: Stage): PipelineDraft {
  return withStages(
    draft,
    changeLane(draft.stages, lane, (stages) => stages.toSpliced(index, 0, stage)),
  );
}

/** Replaces a stage with the list that `replace` returns. An empty list removes the stage. */
export function replaceStage(draft: PipelineDraft, id: string, replace: (stage: Stage) => Stage[]): PipelineDraft {
  const position = trailTo(draft.stages, id).at(-1);
  if (!position) return draft;
  return withStages(
    draft,
    changeLane(draft.stages, position.lane, (stages) =>
      stages.toSpliced(position.index, 1, ...replace(position.stage)),
    ),
  );
}

export function moveStage(draft: PipelineDraft, id: string, to: number): PipelineDraft {
  const position = trailTo(draft.stages, id).at(-1);
  if (!position?.siblings[to] || to === position.index) return draft;
  return withStages(
    draft,
    changeLane(draft.stages, position.lane, (stages) =>
      stages.toSpliced(position.index, 1).toSpliced(to, 0, position.stage),
    ),
  );
}

/** Converts a query to the stages and options that do the same. `query` is `draft` after compiling. */
export function pipelineFromQuery(draft: QueryDraft, query: Query): PipelineDraft {
  const clause = (operator: string, text: string): Stage[] =>
    isBlank(text) ? [] : [newStage(operator, withBraces(text))];
  const count = (operator: string, value: number | undefined): Stage[] =>
    value ? [newStage(operator, String(value))] : [];
  const stages = [
    newStage('$match', isBlank(draft.filter) ? keepComments(draft.filter, '{}') : withBraces(draft.filter)),
    ...(query.sort?.fields.length ? clause('$sort', draft.sort) : []),
    ...count('$skip', query.skip),
    ...count('$limit', query.limit),
    ...(query.projection?.fields.length ? clause('$project', draft.projection) : []),
  ];
  const { collation, hint, comment, deadline } = draft;
  return withStages({ ...emptyPipeline, options: { collation, hint, comment, deadline, let: '' } }, stages);
}
