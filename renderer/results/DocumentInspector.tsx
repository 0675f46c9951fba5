import { Copy, FilePen, Trash2, X } from 'lucide-react';
import { use, useMemo, useState, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { Outline } from '../../shared/documents/outline';
import { IconButton } from '../ui/Button';
import { DocumentEditorContext } from './document-editor';
import { OutlineView } from './OutlineView';
import { copyValue } from './value-actions';

/** Shows the selected document beside the table. */
export function DocumentInspector({
  document,
  number,
  onClose,
}: {
  document: BsonNode;
  number: number;
  onClose: () => void;
}): ReactNode {
  const editor = use(DocumentEditorContext);
  const [outline] = useState(() => new Outline('tree'));
  const documents = useMemo(() => [document], [document]);
  return (
    <aside className="fill inspector" aria-label="Selected document">
      <header>
        <h2 className="grow clip">Selected document</h2>
        {editor && (
          <>
            <IconButton
              compact
              label="Edit document as text"
              icon={FilePen}
              onClick={() => editor.editText(document)}
            />
            <IconButton
              compact
              label="Delete document"
              icon={Trash2}
              onClick={() => editor.removeDocuments([document])}
            />
          </>
        )}
        <IconButton compact label="Copy document" icon={Copy} onClick={() => copyValue(document, 'the document')} />
        <IconButton compact label="Hide the selected document" icon={X} onClick={onClose} />
      </header>
      <OutlineView label="Fields of the selected document" firstNumber={number} {...{ outline, documents }} />
    </aside>
  );
}
