import type { ReactElement, ReactNode } from 'react';
import { whyNoOperator } from '../../../shared/capabilities/operators';
import { stageCatalog } from '../../../shared/pipeline/catalog';
import type { StageListId } from '../../../shared/pipeline/stage';
import { newStage } from '../../../shared/pipeline/text';
import { capabilitiesNow, useCapabilities } from '../../core/connections/capabilities';
import { collectionTab } from '../../core/tabs/tab-store';
import { DialogFrame, showDialog } from '../../ui/Dialog';
import { Picker, PickerPopover, type PickerItem } from '../../ui/Picker';
import { notifyProblem } from '../../ui/toasts';
import { addStage } from './pipeline-actions';

interface InsertPosition {
  tabId: string;
  lane: StageListId;
  index: number;
}

const picker = { label: 'Stages', placeholder: 'Search stages, such as join or count' };

function stageItems({ tabId, lane, index }: InsertPosition): PickerItem[] {
  const server = capabilitiesNow(collectionTab(tabId)?.target.connectionId ?? '')?.server;
  return stageCatalog.map(({ operator, group, description, template }) => {
    const tooNew = whyNoOperator(server, operator);
    return {
      id: operator,
      group,
      text: `${operator} ${description}`,
      pick: () => (tooNew ? notifyProblem(tooNew) : addStage(tabId, lane, index, newStage(operator, template))),
      content: (
        <>
          <code className={tooNew ? 'stage-choice muted' : 'stage-choice'}>{operator}</code>{' '}
          <span className={tooNew ? 'waiting small clip' : 'muted small clip'}>{tooNew ?? description}</span>
        </>
      ),
    };
  });
}

export function StagePicker({ children, ...slot }: InsertPosition & { children: ReactElement }): ReactNode {
  useCapabilities(collectionTab(slot.tabId)?.target.connectionId ?? '');
  return (
    <PickerPopover {...picker} width={560} items={() => stageItems(slot)}>
      {children}
    </PickerPopover>
  );
}

export function showStagePicker(slot: InsertPosition): void {
  showDialog((close) => (
    <DialogFrame width={600} light hiddenTitle="Add a stage" onClose={close}>
      <Picker {...picker} items={stageItems(slot)} onPick={close} />
    </DialogFrame>
  ));
}
