import type { ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { suggestInDocument } from '../../../shared/query/suggest';
import type { SyntaxProblem } from '../../../shared/syntax/tree';
import { CodeEditor } from '../../ui/code-editor/CodeEditor';
import { isPressed } from '../../ui/keys';
import { querySessionOf } from './query-session';
import './editing.css';

interface Props {
  tab: CollectionTab;
  text: string;
  problem?: SyntaxProblem;
  onChange: (text: string) => void;
  /** Ctrl+Enter calls this. */
  onSubmit: () => void;
  /** Ctrl+S calls this. That key never writes by itself. */
  onSave: () => void;
}

export function DocumentText({ tab, text, problem, onChange, onSubmit, onSave }: Props): ReactNode {
  return (
    <div
      className="document-text"
      onKeyDownCapture={(event) => {
        if (!isPressed(event, '$mod+S') && !isPressed(event, '$mod+Enter')) return;
        event.preventDefault();
        event.stopPropagation();
        (isPressed(event, '$mod+Enter') ? onSubmit : onSave)();
      }}
    >
      <CodeEditor
        label="Document text"
        value={text}
        placeholder="{ field: value }, or several documents"
        {...{ problem, onChange }}
        suggest={async (context) => suggestInDocument(context, await querySessionOf(tab).fields())}
      />
    </div>
  );
}
