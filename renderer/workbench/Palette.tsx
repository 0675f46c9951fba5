import { useLayoutEffect, useState, type ReactNode } from 'react';
import { inOrder, onListChange, registered } from '../core/registry/registry';
import { DialogFrame, showDialog } from '../ui/Dialog';
import { ActionLabel, type Action } from '../ui/Menu';
import { Picker, type PickerItem } from '../ui/Picker';
import { paletteActions } from './palette-actions';

/** The id stays with an entry while others arrive, so that the highlight does not move to another. */
function itemsOf(group: string, actions: readonly Action[]): PickerItem[] {
  const seen = new Map<string, number>();
  return actions.map((action) => {
    const name = `${group} ${action.label} ${action.shortcut}`;
    const namesakes = seen.get(name) ?? 0;
    seen.set(name, namesakes + 1);
    return {
      id: `${name} ${namesakes}`,
      group,
      text: action.label,
      content: <ActionLabel action={action} />,
      pick: () => action.run(),
    };
  });
}

function readItems(): PickerItem[] {
  const sections = inOrder(registered('paletteSections'));
  return [...itemsOf('Commands', paletteActions()), ...sections.flatMap(({ title, read }) => itemsOf(title, read()))];
}

function Palette({ close }: { close: () => void }): ReactNode {
  const [items, setItems] = useState(readItems);
  // A layout effect misses no change between the first read and the subscription.
  useLayoutEffect(() => {
    const sections = registered('paletteSections');
    const stopListening = onListChange(sections, () => setItems(readItems));
    for (const { onOpen } of sections) onOpen?.();
    return stopListening;
  }, []);
  return (
    <DialogFrame width={600} light hiddenTitle="Command palette" onClose={close}>
      <Picker
        label="Command palette"
        placeholder="Search commands, collections and saved queries"
        items={items}
        onPick={close}
      />
    </DialogFrame>
  );
}

export function showPalette(): void {
  showDialog((close) => <Palette close={close} />);
}
