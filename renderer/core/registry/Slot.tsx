import type { FunctionComponent, ReactNode } from 'react';
import { inOrder, registered } from './registry';
import type { SlotName, SlotProps } from './widget';

/** Draws the widgets that features have registered for a slot. */
export function Slot<Name extends SlotName>({ name, ...props }: { name: Name } & SlotProps[Name]): ReactNode {
  const widgets = inOrder(registered('widgets').filter(({ slot }) => slot === name));
  return widgets.map((widget, index) => {
    // The filter above has made sure that the widget takes this slot's props.
    const View = widget.View as FunctionComponent<object>;
    return <View key={index} {...props} />;
  });
}
