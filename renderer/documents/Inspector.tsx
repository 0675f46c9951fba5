import { Copy, X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { Outline } from '../../shared/documents/outline';
import { IconButton } from '../ui/Button';
import { OutlineView } from './OutlineView';
import { copyValue } from './value-actions';

/** The selected document, beside the table. */
export function Inspector({
  document,
  number,
  onClose,
}: {
  document: BsonNode;
  number: number;
  onClose: () => void;
}): ReactNode {
  const shown = useMemo(() => ({ outline: new Outline('tree'), documents: [document] }), [document]);
  return (
    <aside className="fill inspector" aria-label="Selected document">
      <header>
        <h2 className="grow clip">Selected document</h2>
        <IconButton compact label="Copy document" icon={Copy} onClick={() => copyValue(document, 'the document')} />
        <IconButton compact label="Hide the selected document" icon={X} onClick={onClose} />
      </header>
      <OutlineView key={number} label="Fields of the selected document" firstNumber={number} {...shown} />
    </aside>
  );
}
