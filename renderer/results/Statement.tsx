import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { limits } from '../../shared/limits';
import { clip } from '../../shared/syntax/preview';
import { IconButton } from '../ui/Button';
import { copiesWholeText } from '../ui/cut-text';
import { copyText } from '../ui/toasts';
import './statement.css';

/** Shows a write as it goes to the server. */
export function Statement({ text, label }: { text: string; label: string }): ReactNode {
  return (
    <div className="statement">
      <pre ref={copiesWholeText(() => text)} className="selectable" role="region" aria-label={label} tabIndex={0}>
        {clip(text, limits.viewerChars / 10)}
      </pre>
      <IconButton
        compact
        label="Copy the statement"
        icon={Copy}
        onClick={() => copyText('the statement', () => text)}
      />
    </div>
  );
}
