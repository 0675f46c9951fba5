// This file draws one row of an outline, as a tree or as JSON.
import type { ReactNode } from 'react';
import { typeLabels } from '../../shared/bson/value';
import type { OutlineRow } from '../../shared/documents/outline';
import { formatBytes, formatCount, plural } from '../../shared/quantities';
import { clip, previewPlain, previewSource } from '../../shared/syntax/preview';
import { printName, quote, type PrintOptions } from '../../shared/syntax/print';
import { Value } from './Value';

export interface OutlineRowProps {
  row: OutlineRow;
  /** The document's position in the whole result, from 1. */
  number: number;
  options: PrintOptions;
  twisty: ReactNode;
}

const INDENT = 14;
const NAME_ROOM = 100;

export function fieldLabel(name: string): string {
  return name === '' || /[\p{C}]|^\s|\s$/u.test(name) ? quote(clip(name)) : clip(name);
}

export function TreeRow({ row: { node, depth, branch }, number, options, twisty }: OutlineRowProps): ReactNode {
  const size = (): string =>
    node.type === 'array' ? plural(node.childCount, 'element') : plural(node.childCount, 'field');
  const text = branch?.open
    ? size()
    : node.type === 'string'
      ? previewSource(node, options)
      : previewPlain(node, options);
  return (
    <>
      <span className="outline-name" style={{ paddingLeft: depth * INDENT, minWidth: depth * INDENT + NAME_ROOM }}>
        {twisty}
        <span className={depth === 0 ? 'clip outline-title' : 'clip'}>
          {depth === 0 ? `Document ${formatCount(number)}` : fieldLabel(node.name)}
        </span>
      </span>
      <span className="outline-value">
        <Value node={node} text={text} />
      </span>
      <span className="outline-type">{depth === 0 ? formatBytes(node.byteLength) : typeLabels[node.type]}</span>
    </>
  );
}

export function JsonRow({
  row: { node, depth, branch, parent, index, closing },
  number,
  options,
  twisty,
}: OutlineRowProps): ReactNode {
  const [open, close] = node.type === 'array' ? '[]' : '{}';
  const comma = parent?.node.child(index + 1) ? ',' : '';
  const name = parent?.node.type === 'object' ? `${printName(clip(node.name), options)}: ` : '';
  return (
    <>
      <span className="row-number">{depth === 0 && !closing && formatCount(number)}</span>
      {twisty}
      <span className="json-text">
        {'  '.repeat(depth)}
        {closing && close + comma}
        {!closing && name}
        {!closing &&
          (branch?.open ? open : <Value node={node} text={previewSource(node, options)} syntax={options.syntax} />)}
        {!branch?.open && comma}
      </span>
    </>
  );
}
