import { useState, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { idLabel } from '../../shared/editing/identity';
import { limits } from '../../shared/limits';
import { usePrintOptions } from '../core/settings/settings-store';
import { Dialog, focusableWhileItScrolls } from '../ui/Dialog';
import { Checkbox } from '../ui/fields';
import { DiffTable } from './DiffTable';

export interface ComparedDocument {
  document: BsonNode;
  /** The connection and collection that the document was seen in. */
  origin: string;
}

export default function CompareDialog({
  left,
  right,
  close,
}: {
  left: ComparedDocument;
  right: ComparedDocument;
  close: () => void;
}): ReactNode {
  const options = usePrintOptions();
  const [onlyDifferences, setOnlyDifferences] = useState(false);
  const heading = ({ document, origin }: ComparedDocument): string =>
    (left.origin === right.origin ? '' : `${origin} › `) + idLabel(document, options);
  const footer = (
    <span className="grow">
      <Checkbox label="Show only the differences" checked={onlyDifferences} onChange={setOnlyDifferences} />
    </span>
  );
  return (
    <Dialog title="Compare two documents" width={980} onClose={close} footer={footer}>
      <div ref={focusableWhileItScrolls} className="document-card compared">
        <DiffTable
          before={left.document}
          after={right.document}
          headings={[heading(left), heading(right)]}
          all={!onlyDifferences}
          most={limits.diffRows * 3}
        />
      </div>
    </Dialog>
  );
}
