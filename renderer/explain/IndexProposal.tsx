import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { decodeDocument } from '../../shared/bson/decode';
import { encodeDocument } from '../../shared/bson/encode';
import type { Target } from '../../shared/contract/common';
import { keyDocument, type IndexAdvice } from '../../shared/explain/advice';
import { namespaceOf } from '../../shared/query/target';
import { printValue } from '../../shared/syntax/print';
import { findConnection } from '../connections/store';
import { call } from '../ipc';
import { askConsent } from '../policy/consent';
import { Button } from '../ui/Button';
import { Problem } from '../ui/states';
import { notify, notifyFailure } from '../ui/toasts';
import { useAction } from '../ui/use-action';

interface Props {
  target: Target;
  advice: IndexAdvice;
  /** The query's, without which it could not use the index for text. */
  collation?: Uint8Array;
  onCreated: () => void;
}

export function IndexProposal({
  target: queried,
  advice: { collection, keys },
  collation,
  onCreated,
}: Props): ReactNode {
  const target = { ...queried, collection };
  // The build is not tied to this dialog: closing it should not undo minutes of the server's work.
  const { run, running, error } = useAction(async () => {
    const consent = await askConsent(target.connectionId, `Create an index on ${namespaceOf(target)}`);
    try {
      const { name } = await call('explain.createIndex', {
        target,
        consent,
        keys: encodeDocument(keyDocument(keys)),
        collation,
      });
      notify(`Created the index ${name}`);
      onCreated();
    } catch (cause) {
      notifyFailure(cause);
      throw cause;
    }
  });
  return (
    <section className="proposal stack" aria-label="Proposed index">
      <h3>An index on {namespaceOf(target)}</h3>
      <code className="selectable">{printValue(keyDocument(keys))}</code>
      <p className="muted small">
        Keys: {keys.map(({ field, role }) => `${field} for ${role}`).join(', then ')}
        {collation && `, with the collation ${printValue(decodeDocument(collation))}`}. Building it on{' '}
        {findConnection(target.connectionId)?.name} reads the whole collection, and every later write maintains it.
        History cannot undo it.
      </p>
      {error && <Problem error={error} />}
      <Button tone="primary" icon={KeyRound} disabled={running} onClick={run}>
        {running ? 'Building…' : 'Create index'}
      </Button>
    </section>
  );
}
