// This file holds every action on a tab's pipeline. Each reads the tab afresh, so a caller can keep it safely.
import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import type { PipelinePageState } from '../../../shared/contract/pipeline';
import {
  compileOptions,
  compilePipeline,
  firstUnready,
  missingPart,
  type Aggregation,
} from '../../../shared/pipeline/compile';
import { insertStage } from '../../../shared/pipeline/edit';
import { trailTo, type StageListId, type PipelineDraft, type Stage } from '../../../shared/pipeline/stage';
import { pipelineOutputOf } from '../../../shared/pipeline/writes';
import { READ_ONLY } from '../../../shared/policy/policy';
import { namespaceOf, sameTarget, parseNamespace, type Target } from '../../../shared/query/target';
import { encodeAggregation } from '../../../shared/wire/aggregation';
import { connect } from '../../core/connections/connect';
import { findConnection } from '../../core/connections/connection-store';
import { announceCatalogChanged } from '../../core/data-changes/data-changes';
import { blankPipelinePage, newCollectionTab, openCollection } from '../../core/tabs/open-tabs';
import { activeTab, collectionTab, updateTab } from '../../core/tabs/tab-store';
import { askConsent } from '../../core/writes/consent';
import { whyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { askName, confirmAction } from '../../ui/questions';
import { notify, notifyFailure, notifyProblem } from '../../ui/toasts';
import { showCode } from '../codegen/show-code';
import { showExplain } from '../explain/show-explain';
import { showExport } from '../export/show-export';
import { pipelineOf } from './pipeline-session';

export function updatePage(tabId: string, changes: Partial<PipelinePageState>): void {
  const tab = collectionTab(tabId);
  if (tab) updateTab(tab, { pipeline: { ...tab.pipeline, ...changes } });
}

export function selectStage(tabId: string, selectedId: string): void {
  updatePage(tabId, { selectedId, shows: 'stage' });
}

/** Keeps a stage selected: the same one, or else the one that took its place. */
function setDraft(
  tabId: string,
  { draft: before, selectedId }: PipelinePageState,
  draft: PipelineDraft,
  more: Partial<PipelinePageState> = {},
): void {
  const [top] = trailTo(before.stages, selectedId);
  const stays = trailTo(draft.stages, selectedId).length > 0;
  const next = stays ? selectedId : (draft.stages[top?.index ?? Infinity] ?? draft.stages.at(-1))?.id;
  updatePage(tabId, { draft, selectedId: next, ...(draft.detached && { asText: true }), ...more });
}

/** `place` names what is being typed in, so that a run of typing is undone as one. */
export function editPipeline(
  tabId: string,
  change: (draft: PipelineDraft) => PipelineDraft,
  { place, ...more }: Partial<PipelinePageState> & { place?: string } = {},
): void {
  const tab = collectionTab(tabId);
  const draft = tab && change(tab.pipeline.draft);
  if (!draft || draft === tab.pipeline.draft) return;
  pipelineOf(tab).remember(tab.pipeline.draft, place);
  setDraft(tabId, tab.pipeline, draft, more);
}

export function addStage(tabId: string, lane: StageListId, index: number, stage: Stage): void {
  editPipeline(tabId, (draft) => insertStage(draft, lane, index, stage), { selectedId: stage.id, shows: 'stage' });
}

export function stepHistory(tabId: string, way: 'undo' | 'redo'): void {
  const tab = collectionTab(tabId);
  const draft = tab && pipelineOf(tab).stepHistory(way, tab.pipeline.draft);
  if (draft) setDraft(tabId, tab.pipeline, draft);
}

/** The pipeline opens in the current tab only if that tab has no pipeline to lose. */
export function openPipeline(target: Target, draft: PipelineDraft, title?: string): void {
  const tab = activeTab();
  const shown = {
    page: 'pipeline',
    pipeline: { ...blankPipelinePage, draft, selectedId: draft.stages.at(-1)?.id, asText: draft.detached },
  } as const;
  const free =
    !title &&
    tab?.kind === 'collection' &&
    sameTarget(tab.target, target) &&
    /^(\[\])?$/.test(tab.pipeline.draft.text.trim());
  if (free) updateTab(tab, shown);
  else newCollectionTab(target, { ...shown, title });
}

/** Calls `act` if the pipeline is complete, and otherwise shows what is missing. */
function withAggregation(
  tabId: string,
  act: (aggregation: Aggregation, target: Target, draft: PipelineDraft) => void,
): void {
  const tab = collectionTab(tabId);
  if (!tab) return;
  const { draft } = tab.pipeline;
  const aggregation = compilePipeline(draft);
  if (aggregation) return act(aggregation, tab.target, draft);
  const stage = firstUnready(draft.stages);
  if (draft.detached) notifyProblem('The pipeline’s text has a mistake.');
  else if (stage) {
    selectStage(tabId, stage.id);
    notifyProblem(`${stage.operator} ${missingPart(stage) ? `needs ${missingPart(stage)}` : 'has a mistake'}.`);
  } else {
    updatePage(tabId, { optionsOpen: true });
    notifyProblem(`The option ${Object.keys(compileOptions(draft).problems)[0]} has a mistake.`);
  }
}

export function runPipeline(tabId: string): void {
  withAggregation(tabId, (aggregation, target, draft) => {
    const session = pipelineOf({ id: tabId, target });
    const write = pipelineOutputOf(aggregation.stages, target.database);
    if (session.store.getState().write?.running) return notifyProblem('This pipeline is still writing.');
    const connection = findConnection(target.connectionId);
    if (connection?.status.state === 'closed') return connect(connection.id);
    if (!write) {
      session.run(draft, aggregation);
      return updatePage(tabId, { shows: 'results' });
    }
    const { operator, namespace } = write;
    if (connection?.policy.readOnly) return notifyProblem(`${operator} writes to ${namespace}. ${READ_ONLY}`);
    const effect =
      operator === '$out' ? `replaces all of ${namespace} with the results` : `inserts into and updates ${namespace}`;
    confirmAction({
      title: `Write to ${namespace}?`,
      body: `${operator} ${effect}, on ${connection?.name}. This cannot be undone.`,
      action: operator === '$out' ? 'Replace the collection' : 'Merge',
      barred: whyUnjournaledIsBarred(target.connectionId, operator, {
        database: parseNamespace(namespace)?.database ?? '',
        anyOf: WRITING_DOCUMENTS,
      }),
      run: () =>
        void askConsent(target.connectionId, `${operator} ${effect}`).then((consent) => {
          void session.write(draft, aggregation, namespace, consent);
          updatePage(tabId, { shows: 'results' });
        }, notifyFailure),
    });
  });
}

export function explainPipeline(tabId: string): void {
  withAggregation(tabId, (aggregation, target) => showExplain(target, { aggregation }));
}

export function exportPipeline(tabId: string): void {
  withAggregation(tabId, (aggregation, target) => showCode(target, { aggregation }));
}

export function exportPipelineResults(tabId: string): void {
  withAggregation(tabId, (aggregation, target) => showExport(target, { aggregation }));
}

export function createView(tabId: string): void {
  withAggregation(tabId, (aggregation, target) =>
    askName({
      title: `Create a view on ${namespaceOf(target)}`,
      action: 'Create view',
      barred: whyUnjournaledIsBarred(target.connectionId, 'Creating a view', {
        database: target.database,
        anyOf: ['createCollection'],
      }),
      note: () => 'A view stores this pipeline on the server and runs it on every read. History cannot undo it.',
      run: async (name) => {
        const consent = await askConsent(target.connectionId, `Create the view ${name} in ${target.database}`);
        await call('pipeline.createView', { target, aggregation: encodeAggregation(aggregation), name, consent });
        notify(`Created the view ${name}`);
        await announceCatalogChanged(target);
        openCollection({ ...target, collection: name });
      },
    }),
  );
}
