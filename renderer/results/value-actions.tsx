// This file lists the actions on a value, in any view.
import { Copy, Lock, Maximize2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { valueOf } from '../../shared/bson/decode';
import type { BsonNode } from '../../shared/bson/node';
import { typeLabels } from '../../shared/bson/value';
import { limits } from '../../shared/limits';
import { formatBytes, formatCount } from '../../shared/quantities';
import { clip, previewSource } from '../../shared/syntax/preview';
import { printValue, type PrintOptions } from '../../shared/syntax/print';
import { printOptions } from '../core/settings/settings-store';
import { Button } from '../ui/Button';
import { copiesWholeText } from '../ui/cut-text';
import { Dialog, focusableWhileItScrolls, showDialog } from '../ui/Dialog';
import type { Actions } from '../ui/Menu';
import { copyText } from '../ui/toasts';
import { wholeText } from './copying';

/** A field of a document. `node` is absent where the document lacks it, and the path is empty for the document itself. */
export interface DocumentField {
  document: BsonNode;
  path: readonly string[];
  node?: BsonNode;
}

export function copyValue(node: BsonNode, what: string = 'the value', syntax: PrintOptions['syntax'] = 'shell'): void {
  copyText(what, () => wholeText(valueOf(node), syntax));
}

function ValueDialog({
  title,
  node,
  locked,
  close,
}: {
  title: string;
  node: BsonNode;
  locked?: string;
  close: () => void;
}): ReactNode {
  const cut = node.byteLength > limits.viewerChars;
  const value = node.type === 'string' || !cut ? valueOf(node) : undefined;
  const options = { ...printOptions(), width: 80 };
  const text =
    value?.type === 'string'
      ? value.value
      : value
        ? printValue(value, options)
        : previewSource(node, options, limits.viewerChars);
  const whole = (): string => (value ? text : wholeText(valueOf(node)));
  const footer = (
    <>
      <span className="grow muted">
        {typeLabels[node.type]} · {formatBytes(node.byteLength)}
        {cut && ` · at most ${formatCount(limits.viewerChars)} characters are shown; Copy takes all`}
      </span>
      <Button
        icon={Copy}
        onClick={() => (value?.type === 'string' ? copyText('the text', () => text) : copyValue(node))}
      >
        Copy
      </Button>
    </>
  );
  return (
    <Dialog title={title} width={720} onClose={close} footer={footer}>
      {locked && (
        <p className="row muted" role="note">
          <Lock />
          {locked}
        </p>
      )}
      <pre ref={focusableWhileItScrolls} className="selectable value-text">
        <span ref={copiesWholeText(whole)}>{clip(text, limits.viewerChars)}</span>
      </pre>
    </Dialog>
  );
}

/** `locked` tells a user who asked to edit the value why it is only shown. */
export function viewValue(place: DocumentField | undefined, locked?: string): void {
  const { path = [], node } = place ?? {};
  if (node)
    showDialog((close) => <ValueDialog title={clip(path.join('.')) || 'Document'} {...{ node, locked, close }} />);
}

export function valueActions(place: DocumentField | undefined): Actions {
  if (!place) return [];
  const { document, path, node } = place;
  const field = path.length > 0 && node;
  return [
    field
      ? [
          { label: 'View value', icon: Maximize2, shortcut: 'Space', run: () => viewValue(place) },
          { label: 'Copy value with its type', icon: Copy, run: () => copyValue(field) },
          { label: 'Copy field path', icon: Copy, run: () => copyText('the path', () => path.join('.')) },
        ]
      : [],
    [
      { label: 'Copy document', icon: Copy, run: () => copyValue(document, 'the document') },
      { label: 'Copy document as Extended JSON', icon: Copy, run: () => copyValue(document, 'the document', 'json') },
    ],
  ];
}
