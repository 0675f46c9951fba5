import type { ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { idLabel, shardKeyLabels, UNSHARDED, type CollectionIdentity } from '../../shared/editing/identity';
import { usePrintOptions } from '../core/settings/settings-store';
import './document-card.css';

/** A card about one document, headed by its id and its shard key. */
export function DocumentCard({
  document,
  identity = UNSHARDED,
  aside,
  children,
}: {
  document: BsonNode;
  identity?: CollectionIdentity;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const options = usePrintOptions();
  const label = document.field('_id') ? idLabel(document, options) : 'A new document';
  const shardKey = shardKeyLabels(document, identity, options);
  return (
    <section className="document-card" aria-label={[label, ...shardKey].join(', ')}>
      <div className="document-card-title">
        <h3 className="mono clip grow selectable">
          {document.field('_id') && <span className="muted">_id: </span>}
          {label}
          {shardKey.length > 0 && <span className="muted">, {shardKey.join(', ')}</span>}
        </h3>
        {aside}
      </div>
      {children}
    </section>
  );
}
