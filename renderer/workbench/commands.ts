// Every command, for the palette and the keyboard.
import {
  BookmarkPlus,
  Code,
  Download,
  Eye,
  FileText,
  Gauge,
  ListFilter,
  Redo2,
  Workflow,
  Funnel,
  Play,
  Plus,
  RefreshCw,
  Save,
  Settings,
  SlidersHorizontal,
  Square,
  SunMoon,
  Table2,
  Undo2,
  X,
  ArrowLeft,
  ArrowRight,
} from 'lucide-react';
import { PLAYGROUND_ID } from '../../shared/connections/identity';
import type { CollectionTab } from '../../shared/contract/tabs/collection-tab';
import type { Tab } from '../../shared/contract/tabs/kinds';
import { refreshCatalog } from '../core/catalog/catalog-store';
import { findConnection, isOpen, useConnections } from '../core/connections/connection-store';
import { changeSettings } from '../core/settings/settings-store';
import { newCollectionTab } from '../core/tabs/open-tabs';
import { activeTab, canReopenTab, connectionOf, reopenTab, stepTab, updateTab } from '../core/tabs/tab-store';
import { connectionActions, editConnection, exchangeActions } from '../features/connections/connection-actions';
import { reviewEdits } from '../features/documents/edit-dialogs';
import { writeActions } from '../features/documents/EditMenu';
import { querySessionOf } from '../features/documents/query-session';
import { explainQuery, exportQuery, exportResults, queryToPipeline } from '../features/documents/query-tools';
import { runDraft } from '../features/documents/run-query';
import { takeBackEdit } from '../features/documents/unsaved-edits';
import { showLogDialog } from '../features/driver-logs/log-actions';
import {
  createView,
  explainPipeline,
  exportPipeline,
  exportPipelineResults,
  runPipeline,
  stepHistory,
} from '../features/pipeline/pipeline-actions';
import { pipelineOf } from '../features/pipeline/pipeline-session';
import { showStagePicker } from '../features/pipeline/StagePicker';
import { saveQuery } from '../features/saved-queries/saved-query-store';
import { showSettings, themes } from '../features/settings/SettingsDialog';
import { collectionActions, databaseActions } from '../features/sidebar/place-actions';
import { resultViews } from '../results/ResultBar';
import { shortcutLabel } from '../ui/keys';
import type { Action } from '../ui/Menu';
import { closeTab } from './close-tabs';
import { copyDiagnosticsAction } from './diagnostics';
import { collectionPages } from './pages';

export interface Command extends Action {
  /** With Ctrl or Cmd, written as `Shift+T`; or `Escape`, alone. */
  keys?: string;
  /** In a text box the keys keep their usual meaning. */
  outsideText?: boolean;
}

function focusFilter(): void {
  document.querySelector<HTMLElement>('textarea[aria-label="Filter"]')?.focus();
}

function pipelineCommands(tab: CollectionTab): Command[] {
  const { id, pipeline } = tab;
  const add = (): void => showStagePicker({ tabId: id, lane: undefined, index: pipeline.draft.stages.length });
  return [
    { label: 'Run the pipeline', icon: Play, keys: 'Enter', run: () => runPipeline(id) },
    // A stray Escape must not leave a write half done, so that is stopped only by its button.
    { label: 'Stop the pipeline', icon: Square, keys: 'Escape', run: () => pipelineOf(tab).results.stop() },
    ...(pipeline.draft.detached ? [] : [{ label: 'Add a stage', icon: Plus, keys: 'Shift+A', run: add }]),
    { label: 'Undo', icon: Undo2, keys: 'Z', outsideText: true, run: () => stepHistory(id, 'undo') },
    { label: 'Redo', icon: Redo2, keys: 'Shift+Z', outsideText: true, run: () => stepHistory(id, 'redo') },
    { label: 'Explain the pipeline', icon: Gauge, keys: 'E', run: () => explainPipeline(id) },
    { label: 'Export the pipeline as code', icon: Code, run: () => exportPipeline(id) },
    { label: 'Export the pipeline’s results…', icon: Download, run: () => exportPipelineResults(id) },
    { label: 'Save the pipeline', icon: BookmarkPlus, run: () => saveQuery(tab) },
    { label: 'Create a view from the pipeline', icon: Eye, run: () => createView(id) },
  ];
}

function documentCommands(tab: CollectionTab): Command[] {
  return [
    { label: 'Run the query', icon: Play, keys: 'Enter', run: () => runDraft(tab.id) },
    { label: 'Stop the query', icon: Square, keys: 'Escape', run: () => querySessionOf(tab).stop() },
    { label: 'Go to the filter', icon: Funnel, keys: 'L', run: () => void requestAnimationFrame(focusFilter) },
    { label: 'Review and save the changes', icon: Save, keys: 'S', run: () => reviewEdits(tab.id) },
    {
      label: 'Take back the last unsaved edit',
      icon: Undo2,
      keys: 'Z',
      outsideText: true,
      run: () => takeBackEdit(tab.id),
    },
    ...writeActions(tab),
    { label: 'Save the query', icon: BookmarkPlus, run: () => saveQuery(tab) },
    {
      label: 'Show or hide the query options',
      icon: SlidersHorizontal,
      run: () => updateTab(tab, { optionsOpen: !tab.optionsOpen }),
    },
    ...resultViews.map(({ value, label }, index) => ({
      label: `View as ${label}`,
      icon: Table2,
      keys: String(index + 1),
      run: (): void => updateTab(tab, { view: value }),
    })),
    {
      label: 'Show or hide the query builder',
      icon: ListFilter,
      keys: 'B',
      run: () => updateTab(tab, { builderOpen: !tab.builderOpen }),
    },
    { label: 'Explain the query', icon: Gauge, keys: 'E', run: () => explainQuery(tab) },
    { label: 'Export the query as code', icon: Code, run: () => exportQuery(tab) },
    { label: 'Export the query’s results…', icon: Download, run: () => exportResults(tab) },
    { label: 'Continue as a pipeline', icon: Workflow, run: () => queryToPipeline(tab) },
  ];
}

function pageCommands(tab: CollectionTab): Command[] {
  const others = collectionPages.filter(({ value }) => value !== tab.page);
  return [
    ...(tab.page === 'pipeline' ? pipelineCommands(tab) : tab.page === 'documents' ? documentCommands(tab) : []),
    ...others.map(({ value: page, label }) => ({
      label: `Go to ${label}`,
      icon: ArrowRight,
      run: (): void => updateTab(tab, { page }),
    })),
  ];
}

function connectionCommands(): Command[] {
  return useConnections.getState().connections.flatMap((connection) => {
    const refresh = isOpen(connection) && {
      label: 'Refresh',
      icon: RefreshCw,
      run: (): void => void refreshCatalog(connection.id),
    };
    const actions = [...connectionActions(connection).flat(), refresh].filter((action) => !!action);
    return actions.map((action) => ({ ...action, label: `${connection.name}: ${action.label}` }));
  });
}

/** Those of the collection or database in front. Where both have one of a name, the collection's is meant. */
function placeCommands(tab: Tab | undefined): Command[] {
  const connection = tab && findConnection(connectionOf(tab));
  if (!connection || (tab.kind !== 'collection' && tab.kind !== 'database')) return [];
  const groups =
    tab.kind === 'database'
      ? databaseActions(connection, tab.database)
      : [...collectionActions(connection, tab.target), ...databaseActions(connection, tab.target.database)];
  return groups
    .flat()
    .filter((action) => !!action)
    .filter(({ label }, index, all) => all.findIndex((other) => other.label === label) === index);
}

/** The commands that apply just now. */
export function currentCommands(): Command[] {
  const tab = activeTab();
  const commands: (Command | false | undefined)[] = [
    ...(tab?.kind === 'collection' ? pageCommands(tab) : []),
    ...placeCommands(tab),
    tab?.kind === 'collection' && {
      label: 'New tab on this collection',
      icon: Plus,
      keys: 'T',
      run: () => newCollectionTab(tab.target),
    },
    tab && { label: 'Close the tab', icon: X, keys: 'W', run: () => closeTab(tab.id) },
    canReopenTab() && { label: 'Reopen the closed tab', icon: Undo2, keys: 'Shift+T', run: reopenTab },
    tab && { label: 'Next tab', icon: ArrowRight, keys: 'PageDown', run: () => stepTab(1) },
    tab && { label: 'Previous tab', icon: ArrowLeft, keys: 'PageUp', run: () => stepTab(-1) },
    { label: 'New connection', icon: Plus, keys: 'N', run: () => editConnection() },
    ...exchangeActions,
    {
      label: 'Open a driver log or a recording…',
      icon: FileText,
      run: () =>
        showLogDialog(
          tab ? connectionOf(tab) : (useConnections.getState().connections.find(isOpen)?.id ?? PLAYGROUND_ID),
        ),
    },
    ...connectionCommands(),
    { label: 'Settings', icon: Settings, keys: ',', run: showSettings },
    copyDiagnosticsAction,
    ...themes.map(({ value, label }) => ({
      label: `Theme: ${label}`,
      icon: SunMoon,
      run: (): void => changeSettings({ theme: value }),
    })),
  ];
  return commands
    .filter((command) => !!command)
    .map((command) => ({
      ...command,
      shortcut: command.keys === 'Escape' ? 'Esc' : command.keys && shortcutLabel(command.keys),
    }));
}
