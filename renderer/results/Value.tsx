import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { valueOf } from '../../shared/bson/decode';
import type { BsonNode } from '../../shared/bson/node';
import { showsInvalidUtf8 } from '../../shared/syntax/preview';
import type { PrintOptions } from '../../shared/syntax/print';
import { copiesWholeText } from '../ui/cut-text';
import { wholeText } from './copying';
import './results.css';

const INVALID = 'Not valid UTF-8. Each invalid byte XX is shown as \\udcXX, and is kept as it is.';

export function InvalidUtf8Badge(): ReactNode {
  return (
    <span className="invalid-text" role="img" aria-label="Not valid UTF-8" title={INVALID}>
      <TriangleAlert />
    </span>
  );
}

interface Props {
  node: BsonNode;
  /** The text may be cut short. */
  text: string;
  syntax?: PrintOptions['syntax'];
}

/** Shows a value's text in its type's colour. */
export function Value({ node, text, syntax }: Props): ReactNode {
  return (
    <>
      {showsInvalidUtf8(node) && <InvalidUtf8Badge />}
      <span ref={copiesWholeText(() => wholeText(valueOf(node), syntax))} className="value" data-type={node.type}>
        {text}
      </span>
    </>
  );
}
