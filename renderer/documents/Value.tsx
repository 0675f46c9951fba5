import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { showsInvalidUtf8 } from '../../shared/syntax/preview';

const INVALID = 'Not valid UTF-8. Each invalid byte XX is shown as \\udcXX, and is kept as it is.';

export function InvalidText(): ReactNode {
  return (
    <span className="invalid-text" role="img" aria-label="Not valid UTF-8" title={INVALID}>
      <TriangleAlert />
    </span>
  );
}

/** A value's text in its type's colour. */
export function Value({ node, text }: { node: BsonNode; text: string }): ReactNode {
  return (
    <>
      {showsInvalidUtf8(node) && <InvalidText />}
      <span className="value" data-type={node.type}>
        {text}
      </span>
    </>
  );
}
