// The banner and the review share these parts: a transaction's state in words, and its buttons.
import { useEffect, useState, type ReactNode } from 'react';
import type { TransactionInfo } from '../../../shared/contract/transactions';
import { plural } from '../../../shared/quantities';
import { useConnection } from '../../core/connections/connection-store';
import { transactionOf } from '../../core/transactions/transaction-store';
import { isPending, useWrites } from '../../core/write-history/history-store';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { notifyFailure } from '../../ui/toasts';
import { useAction } from '../../ui/use-action';
import { askToAbort, askToCommit } from './transaction-actions';

const HURRY_SECONDS = 15;

function TimeLeft({ info: { expiresAt, lifetimeMs, lifetimeAssumed } }: { info: TransactionInfo }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 500);
    return () => clearInterval(timer);
  }, []);
  const seconds = Math.ceil(Math.max(0, Math.min(lifetimeMs, (expiresAt ?? Infinity) - now)) / 1000);
  return (
    <span
      className={seconds <= HURRY_SECONDS ? 'failed' : undefined}
      role="timer"
      title="Until the server aborts the transaction"
    >
      {lifetimeAssumed && 'about '}
      {Math.floor(seconds / 60)}:{String(seconds % 60).padStart(2, '0')} left
    </span>
  );
}

export function TransactionState({ info }: { info: TransactionInfo }): ReactNode {
  const { phase, cause, restarts } = info;
  const writes = plural(useWrites(info.connectionId, isPending).length, 'write');
  if (phase === 'committing') return <strong>Committing {writes}…</strong>;
  if (phase === 'open') {
    return (
      <>
        <strong>Transaction open</strong> · {writes} pending · <TimeLeft info={info} />
        {restarts > 0 && (
          <span className="muted" title={`The server aborted it, and Sextant made its writes again. ${cause?.message}`}>
            {' '}
            · begun again {restarts === 1 ? 'once' : `${restarts} times`}
          </span>
        )}
      </>
    );
  }
  return phase === 'lost' ? (
    <>
      <strong>The server ended the transaction, with {writes} not committed.</strong> {cause?.message}
    </>
  ) : (
    <>
      <strong>The server has not said whether the commit of {writes} succeeded.</strong> Asking again is safe.
    </>
  );
}

export function TransactionButtons({
  info: { connectionId, phase },
  compact,
}: {
  info: TransactionInfo;
  compact?: boolean;
}): ReactNode {
  const readOnly = useConnection(connectionId)?.policy.readOnly;
  const { run, running } = useAction(() =>
    (phase === 'lost' ? call('transactions.retry', { connectionId }) : askToCommit(connectionId)).catch(
      (error: unknown) => {
        // The transaction's state already reports an unknown outcome.
        if (transactionOf(connectionId)?.phase !== 'unknown') notifyFailure(error);
      },
    ),
  );
  const busy = running || phase === 'committing';
  return (
    <>
      <Button compact={compact} disabled={busy} onClick={() => askToAbort(connectionId)}>
        {phase === 'unknown' ? 'Stop asking' : 'Abort'}
      </Button>
      <Button compact={compact} tone="primary" disabled={busy || readOnly} onClick={run}>
        {phase === 'lost' ? 'Begin again with them' : phase === 'unknown' ? 'Ask again' : 'Commit'}
      </Button>
    </>
  );
}
