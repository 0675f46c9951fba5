import {
  ArrowDown,
  ArrowUp,
  BetweenHorizontalEnd,
  BetweenHorizontalStart,
  CopyPlus,
  Eye,
  EyeOff,
  Trash2,
} from 'lucide-react';
import { moveStage, replaceStage } from '../../../shared/pipeline/edit';
import { trailTo } from '../../../shared/pipeline/stage';
import { newStage } from '../../../shared/pipeline/text';
import { collectionTab } from '../../core/tabs/tab-store';
import { altLabel } from '../../ui/keys';
import type { Action } from '../../ui/Menu';
import { addStage, editPipeline } from './pipeline-actions';
import { showStagePicker } from './StagePicker';

export function stageActions(tabId: string, stageId: string): (Action | false)[][] {
  const position = trailTo(collectionTab(tabId)?.pipeline.draft.stages ?? [], stageId).at(-1);
  if (!position) return [];
  const { stage, siblings, index, lane } = position;
  const move = (to: number) => (): void => editPipeline(tabId, (draft) => moveStage(draft, stageId, to));
  const toggle = (): void =>
    editPipeline(tabId, (draft) => replaceStage(draft, stageId, () => [{ ...stage, enabled: !stage.enabled }]));
  return [
    [
      { label: stage.enabled ? 'Disable' : 'Enable', icon: stage.enabled ? EyeOff : Eye, run: toggle },
      {
        label: 'Duplicate',
        icon: CopyPlus,
        run: () => addStage(tabId, lane, index + 1, newStage(stage.operator, stage.body, stage.enabled)),
      },
      {
        label: 'Delete',
        icon: Trash2,
        shortcut: 'Delete',
        run: () => editPipeline(tabId, (draft) => replaceStage(draft, stageId, () => [])),
      },
    ],
    [
      index > 0 && { label: 'Move up', icon: ArrowUp, shortcut: altLabel('↑'), run: move(index - 1) },
      index < siblings.length - 1 && {
        label: 'Move down',
        icon: ArrowDown,
        shortcut: altLabel('↓'),
        run: move(index + 1),
      },
      { label: 'Add a stage before', icon: BetweenHorizontalStart, run: () => showStagePicker({ tabId, lane, index }) },
      {
        label: 'Add a stage after',
        icon: BetweenHorizontalEnd,
        run: () => showStagePicker({ tabId, lane, index: index + 1 }),
      },
    ],
  ];
}
