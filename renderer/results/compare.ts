import { Columns2 } from 'lucide-react';
import { BsonNode } from '../../shared/bson/node';
import { idLabel } from '../../shared/editing/identity';
import { namespaceOf, type Target } from '../../shared/query/target';
import { clip } from '../../shared/syntax/preview';
import { findConnection } from '../core/connections/connection-store';
import { showLazyDialog } from '../ui/Dialog';
import type { Actions } from '../ui/Menu';
import { notify } from '../ui/toasts';
import type { ComparedDocument } from './CompareDialog';

const LABEL_CHARS = 40;

let chosen: ComparedDocument | undefined;

/** Two selected documents are compared at once. To compare any others, from any tab, the user chooses one first. */
export function compareActions(
  target: Target | undefined,
  document: BsonNode,
  selected: readonly BsonNode[],
): Actions[number] {
  const origin = target ? `${findConnection(target.connectionId)?.name} › ${namespaceOf(target)}` : '';
  const show = (left: ComparedDocument, right: BsonNode) => (): void =>
    showLazyDialog(import('./CompareDialog'), { left, right: { document: right, origin } });
  const [first, second] = selected;
  if (first && second && selected.length === 2)
    return [{ label: 'Compare these two documents', icon: Columns2, run: show({ document: first, origin }, second) }];
  const choose = (): void => {
    // The bytes are copied, so that the document does not keep its whole page in memory.
    chosen = { document: BsonNode.document(document.raw.slice()), origin };
    notify('Now choose Compare in the menu of another document, in any tab');
  };
  return [
    chosen && {
      label: `Compare with ${clip(idLabel(chosen.document), LABEL_CHARS)}`,
      icon: Columns2,
      run: show(chosen, document),
    },
    { label: 'Choose for comparing', icon: Columns2, run: choose },
  ];
}
