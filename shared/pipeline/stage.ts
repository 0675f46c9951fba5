// One stage of a pipeline. Its body stays text, so that nothing typed is lost or reformatted.
import type { QueryDraft } from '../query/draft';

export interface Stage {
  id: string;
  operator: string;
  /** The operator's value as typed, with its comments and its sub-pipelines. It may have mistakes. */
  body: string;
  enabled: boolean;
  branches: SubPipeline[];
}

/** A sub-pipeline, and where its brackets are in the body of its stage. */
export interface SubPipeline {
  name: string;
  start: number;
  end: number;
  stages: Stage[];
}

export const pipelineOptions = ['collation', 'let', 'hint', 'comment', 'deadline'] as const;
export type PipelineOption = (typeof pipelineOptions)[number];

export interface PipelineDraft {
  text: string;
  stages: Stage[];
  /** The text was edited into something that is not a pipeline, so the stages are those from before. */
  detached: boolean;
  allowDiskUse: boolean;
  options: Record<PipelineOption, string>;
}

export const emptyPipeline: PipelineDraft = {
  text: '',
  stages: [],
  detached: false,
  allowDiskUse: true,
  options: { collation: '', let: '', hint: '', comment: '', deadline: '' },
};

export function isPipeline(draft: PipelineDraft | QueryDraft): draft is PipelineDraft {
  return 'stages' in draft;
}

/** Names a list of stages: a sub-pipeline of the stage with this id, or the top-level pipeline if undefined. */
export type StageListId = { stageId: string; branch: number } | undefined;

export interface StagePosition {
  stage: Stage;
  /** The list of stages that holds this one. */
  siblings: readonly Stage[];
  index: number;
  lane: StageListId;
}

export function newId(): string {
  return Math.random().toString(36).slice(2, 12);
}

/** Returns the positions from the outermost stage down to the one with this id, or an empty list if there is none. */
export function trailTo(stages: readonly Stage[], id: string | undefined, lane?: StageListId): StagePosition[] {
  for (const [index, stage] of stages.entries()) {
    const here = { stage, siblings: stages, index, lane };
    if (stage.id === id) return [here];
    for (const [branch, { stages: inner }] of stage.branches.entries()) {
      const rest = trailTo(inner, id, { stageId: stage.id, branch });
      if (rest.length > 0) return [here, ...rest];
    }
  }
  return [];
}

/**
 * Returns the enabled stages, each after the stages of its sub-pipelines, so that a mistake is blamed on the innermost.
 */
export function runningOrder(stages: readonly Stage[]): Stage[] {
  return stages
    .filter(({ enabled }) => enabled)
    .flatMap((stage) => [...stage.branches.flatMap((branch) => runningOrder(branch.stages)), stage]);
}
