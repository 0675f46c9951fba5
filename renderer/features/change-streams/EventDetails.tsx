import { Copy } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { valueOf } from '../../../shared/bson/decode';
import type { BsonNode } from '../../../shared/bson/node';
import { describeTruncation, fieldChanges } from '../../../shared/change-streams/event';
import { Outline } from '../../../shared/documents/outline';
import { limits } from '../../../shared/limits';
import { printValue } from '../../../shared/syntax/print';

import { DiffTable, SideValue } from '../../results/DiffTable';
import { OutlineView } from '../../results/OutlineView';
import { IconButton } from '../../ui/Button';
import { Segmented, type Choice } from '../../ui/fields';
import { copyText } from '../../ui/toasts';
import type { FeedEvent } from './feed';

const forms: readonly Choice<'change' | 'whole'>[] = [
  { value: 'change', label: 'Change' },
  { value: 'whole', label: 'Whole event' },
];

function ifDocument(node: BsonNode | undefined): BsonNode | undefined {
  return node?.type === 'object' ? node : undefined;
}

function UpdateTable({ event, known, noImages }: { event: BsonNode; known: boolean; noImages?: string }): ReactNode {
  return (
    <>
      <table className="diff mono selectable">
        <thead>
          <tr>
            <th scope="col">Field</th>
            {known && <th scope="col">Before</th>}
            <th scope="col">After</th>
          </tr>
        </thead>
        <tbody>
          {fieldChanges(event, limits.diffRows).map((change, index) => (
            <tr key={index} data-kind={change.kind === 'removed' ? 'removed' : 'changed'}>
              <th scope="row">{change.path}</th>
              {known && (
                <td className="diff-before">
                  <SideValue node={change.before} />
                </td>
              )}
              <td className="diff-after">
                {change.kind === 'truncated' ? describeTruncation(change) : <SideValue node={change.after} />}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {!known && (
        <p className="muted diff-note">
          {noImages ?? 'Earlier values are shown only for a collection with changeStreamPreAndPostImages turned on.'}
        </p>
      )}
    </>
  );
}

interface Props {
  event: FeedEvent;
  tailed: boolean;
  /** The reason why the server cannot give earlier values, if it cannot. */
  noImages?: string;
}

export function EventDetails({ event: { node, number }, tailed, noImages }: Props): ReactNode {
  const [form, setForm] = useState<'change' | 'whole'>('change');
  const [outline] = useState(() => new Outline('json'));
  const documents = useMemo(() => [node], [node]);
  const before = ifDocument(node.field('fullDocumentBeforeChange'));
  const after = ifDocument(node.field('fullDocument'));
  const token = node.field('_id');
  const change = tailed ? undefined : node.field('updateDescription') ? (
    <UpdateTable event={node} known={before !== undefined} noImages={noImages} />
  ) : (
    (before ?? after) && <DiffTable before={before} after={after} />
  );
  return (
    <section className="fill" aria-label="Selected event">
      <div className="toolbar">
        {change ? (
          <Segmented label="Form" value={form} choices={forms} onChange={setForm} />
        ) : (
          <h2>
            {tailed ? 'Document' : 'Event'} {number}
          </h2>
        )}
        <span className="grow" />
        {token && !tailed && (
          <IconButton
            label="Copy its resume token"
            icon={Copy}
            onClick={() => copyText('the token', () => printValue(valueOf(token), { syntax: 'json' }))}
          />
        )}
      </div>
      {change && form === 'change' ? (
        <div className="event-change" role="region" aria-label="Change" tabIndex={0}>
          {change}
        </div>
      ) : (
        <OutlineView label="Fields of the event" firstNumber={number} {...{ outline, documents }} />
      )}
    </section>
  );
}
