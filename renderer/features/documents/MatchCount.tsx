import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { plural } from '../../../shared/quantities';
import type { QuerySession } from './query-session';

export function MatchCount({ session }: { session: QuerySession }): ReactNode {
  const count = useStore(session.count);
  const countExactly = (
    <button type="button" className="link" onClick={() => void session.countMatches(true)}>
      Count exactly
    </button>
  );
  switch (count.phase) {
    case 'none':
    case 'counting':
      return <span>Counting…</span>;
    case 'unknown':
      return (
        <span title={count.error?.message}>
          {count.error?.name === 'DeadlineExceeded' ? 'Too slow to count quickly' : 'Not counted'} {countExactly}
        </span>
      );
    case 'known':
      return (
        <span>
          <strong>{plural(count.value, 'document')}</strong> {count.exact ? '(exact)' : <>(estimated) {countExactly}</>}
        </span>
      );
  }
}
