import type { ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { idLabel } from '../../shared/editing/identity';
import { usePrintOptions } from '../workspace/settings';
import './editing.css';

/** What is said of one document, under its id. */
export function DocumentCard({
  document,
  aside,
  children,
}: {
  document: BsonNode;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const options = usePrintOptions();
  const label = document.field('_id') ? idLabel(document, options) : 'A new document';
  return (
    <section className="document-card" aria-label={label}>
      <div className="document-card-title">
        <h3 className="mono clip grow selectable">
          {document.field('_id') && <span className="muted">_id: </span>}
          {label}
        </h3>
        {aside}
      </div>
      {children}
    </section>
  );
}
