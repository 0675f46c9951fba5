import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { decodeDocument } from '../../../shared/bson/decode';
import { encodeDocument } from '../../../shared/bson/encode';
import { adviceSpec, keyDocument, type IndexAdvice } from '../../../shared/explain/advice';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { printValue } from '../../../shared/syntax/print';
import { findConnection } from '../../core/connections/connection-store';
import { jobEnded } from '../../core/jobs/job-store';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';

interface Props {
  target: Target;
  advice: IndexAdvice;
  /** The query's collation. An index without it could not serve the query's comparisons of text. */
  collation?: Uint8Array;
  onCreated: () => void;
}

export function IndexProposal({ target: queried, advice, collation, onCreated }: Props): ReactNode {
  const { collection, keys, why } = advice;
  const target = { ...queried, collection };
  const barred = useWhyUnjournaledIsBarred(target.connectionId, 'Creating an index', {
    database: target.database,
    anyOf: ['createIndex'],
  });
  // The build is not tied to this dialog: closing it should not undo minutes of the server's work.
  const { run, running, error } = useAction(async () => {
    const consent = await askConsent(target.connectionId, `Create an index on ${namespaceOf(target)}`);
    const spec = encodeDocument(adviceSpec(advice, collation && decodeDocument(collation)));
    await jobEnded(await call('indexes.create', { target, consent, spec }));
    onCreated();
  });
  return (
    <section className="proposal stack" aria-label="Proposed index">
      <h3>An index on {namespaceOf(target)}</h3>
      <code className="selectable">{printValue(keyDocument(keys))}</code>
      {why && <p className="small waiting">{why}</p>}
      <p className="muted small">
        Keys: {keys.map(({ field, role }) => `${field} for ${role}`).join(', then ')}
        {collation && `, with the collation ${printValue(decodeDocument(collation))}`}. Building it on{' '}
        {findConnection(target.connectionId)?.name} reads the whole collection, and every later write maintains it.
        History cannot undo it.
      </p>
      {barred && <p className="small waiting">{barred}</p>}
      {error && <Problem error={error} />}
      <Button tone="primary" icon={KeyRound} disabled={running || barred !== undefined} onClick={run}>
        {running ? 'Building…' : 'Create index'}
      </Button>
    </section>
  );
}
