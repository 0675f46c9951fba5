import type { ReactElement, ReactNode } from 'react';
import { stageCatalog } from '../../shared/pipeline/catalog';
import type { Lane } from '../../shared/pipeline/stage';
import { newStage } from '../../shared/pipeline/text';
import { DialogFrame, showDialog } from '../ui/Dialog';
import { Picker, PickerPopover, type PickerItem } from '../ui/Picker';
import { addStage } from './actions';

interface Slot {
  tabId: string;
  lane: Lane;
  index: number;
}

const picker = { label: 'Stages', placeholder: 'Search stages, such as join or count' };

function stageItems({ tabId, lane, index }: Slot): PickerItem[] {
  return stageCatalog.map(({ operator, group, description, template }) => ({
    id: operator,
    group,
    text: `${operator} ${description}`,
    pick: () => addStage(tabId, lane, index, newStage(operator, template)),
    content: (
      <>
        <code className="stage-choice">{operator}</code> <span className="muted small clip">{description}</span>
      </>
    ),
  }));
}

export function StagePicker({ children, ...slot }: Slot & { children: ReactElement }): ReactNode {
  return (
    <PickerPopover {...picker} width={560} items={() => stageItems(slot)}>
      {children}
    </PickerPopover>
  );
}

export function showStagePicker(slot: Slot): void {
  showDialog((close) => (
    <DialogFrame width={600} light hiddenTitle="Add a stage" onClose={close}>
      <Picker {...picker} items={stageItems(slot)} onPick={close} />
    </DialogFrame>
  ));
}
