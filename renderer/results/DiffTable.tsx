import { useMemo, type ReactNode } from 'react';
import { valueOf } from '../../shared/bson/decode';
import type { BsonNode } from '../../shared/bson/node';
import { emptyDocument } from '../../shared/bson/splice';
import { typeLabels } from '../../shared/bson/value';
import type { Change } from '../../shared/editing/change';
import { diffDocuments, type Difference } from '../../shared/editing/diff';
import { startsWith } from '../../shared/editing/projection';
import type { ErrorData } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { clip, previewSource } from '../../shared/syntax/preview';
import { quote, type PrintOptions } from '../../shared/syntax/print';
import { usePrintOptions } from '../core/settings/settings-store';
import { fieldLabel } from './outline-rows';
import { Value } from './Value';
import './diff.css';

const CONTEXT_CHARS = 30;

/** A name with a dot of its own is quoted, to tell it from a path. */
export function pathLabel(path: readonly string[]): string {
  return path.map((name) => (name.includes('.') ? quote(clip(name)) : fieldLabel(name))).join('.') || 'the document';
}

/** Long text is shown from where it starts to differ, which a preview of its start might not reach. */
function textOf(node: BsonNode, other: BsonNode | undefined, options: PrintOptions): string {
  const [value, against] = [node, other].map((one) =>
    one?.type === 'string' && node.byteLength > limits.previewChars ? valueOf(one) : undefined,
  );
  if (value?.type !== 'string' || against?.type !== 'string') return previewSource(node, options);
  let first = 0;
  while (first < value.value.length && value.value[first] === against.value[first]) first++;
  const from = first === value.value.length && first === against.value.length ? 0 : Math.max(0, first - CONTEXT_CHARS);
  return quote((from > 0 ? '…' : '') + clip(value.value.slice(from).replace(/^[\udc00-\udfff]/, '')));
}

/** The value's type is named if `other` has a different one. */
export function SideValue({ node, other }: { node?: BsonNode; other?: BsonNode }): ReactNode {
  const options = usePrintOptions();
  if (!node) return <span className="diff-absent">no field</span>;
  return (
    <>
      <Value node={node} text={textOf(node, other, options)} />
      {other && other.type !== node.type && <span className="badge diff-type">{typeLabels[node.type]}</span>}
    </>
  );
}

function DiffCell({
  difference: { kind },
  node,
  other,
}: {
  difference: Difference;
  node?: BsonNode;
  other?: BsonNode;
}): ReactNode {
  if (kind !== 'reordered') return <SideValue node={node} other={other} />;
  return clip(Array.from(node?.children(limits.previewChars) ?? [], ({ name }) => fieldLabel(name)).join(', '));
}

interface Props extends Change {
  headings?: readonly [before: string, after: string];
  /** The fields that are the same are listed too. */
  all?: boolean;
  most?: number;
  refused?: ErrorData['fields'];
}

export function DiffTable({
  before,
  after,
  headings = ['Before', 'After'],
  all,
  most = limits.diffRows,
  refused = [],
}: Props): ReactNode {
  const differences = useMemo(
    () => diffDocuments(before ?? emptyDocument, after ?? emptyDocument, most + 1, all),
    [before, after, most, all],
  );
  if (differences.length === 0) return <p className="muted diff-note">No difference.</p>;
  const oneSided = !before || !after;
  const drawRow = (difference: Difference, index: number): ReactNode => {
    const { path, kind, was } = difference;
    const problem = refused.find((field) => startsWith(field.path, path) || startsWith(path, field.path));
    const note = was === undefined ? kind === 'reordered' && 'order of fields' : `renamed from ${fieldLabel(was)}`;
    return (
      <tr key={index} data-kind={kind}>
        <th scope="row">
          {pathLabel(path)}
          {note && <span className="diff-remark">{note}</span>}
          {problem && <span className="diff-remark failed">{problem.problem}</span>}
        </th>
        {before && (
          <td className="diff-before">
            <DiffCell difference={difference} node={difference.before} other={difference.after} />
          </td>
        )}
        {after && (
          <td className="diff-after">
            <DiffCell difference={difference} node={difference.after} other={difference.before} />
          </td>
        )}
      </tr>
    );
  };
  return (
    <>
      <table className="diff mono selectable">
        <thead>
          <tr>
            <th scope="col">Field</th>
            {(oneSided ? [before ? 'Removed value' : 'New value'] : headings).map((heading, index) => (
              <th key={index} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{differences.slice(0, most).map(drawRow)}</tbody>
      </table>
      {differences.length > most && <p className="muted diff-note">Only the first {most} rows are shown.</p>}
    </>
  );
}
