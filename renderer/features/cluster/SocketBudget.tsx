import { useState, type ReactNode } from 'react';
import { formatCount, plural } from '../../../shared/quantities';
import { MONITOR_SOCKETS, socketBudget, type BudgetQuestion } from '../../../shared/telemetry/budget';
import { TextField } from '../../ui/fields';

type Texts = Partial<Record<keyof BudgetQuestion, string>>;

const fields: readonly [keyof BudgetQuestion, label: string, least: number][] = [
  ['instances', 'Application instances', 1],
  ['clientsEach', 'Clients in each', 1],
  ['maxPoolSize', 'maxPoolSize', 1],
  ['minPoolSize', 'minPoolSize', 0],
  ['limit', 'The server’s limit', 1],
  ['others', 'Used by others', 0],
];

function BudgetSummary({ question }: { question: BudgetQuestion }): ReactNode {
  const { resting, peak, fits } = socketBudget(question);
  const { limit } = question;
  const advice =
    peak <= limit
      ? `That fits, and so would a maxPoolSize of up to ${formatCount(fits)}.`
      : fits > 0
        ? `That is too many. A maxPoolSize of ${formatCount(fits)} would fit.`
        : 'That is too many, whatever the pool’s size: use fewer clients.';
  return (
    <div className="stack" role="status" aria-label="Budget">
      <div className="pool-bar">
        <span data-series="idle" style={{ width: `${(100 * resting) / Math.max(peak, limit)}%` }} />
        <span
          data-series="inUse"
          style={{ width: `${(100 * Math.max(0, Math.min(peak, limit) - resting)) / Math.max(peak, limit)}%` }}
        />
        <span
          data-series="failed"
          style={{ width: `${(100 * Math.max(0, peak - Math.max(limit, resting))) / Math.max(peak, limit)}%` }}
        />
      </div>
      <p>
        Each server has {plural(resting, 'socket')} at rest, and <strong>{formatCount(peak)}</strong> of its{' '}
        {formatCount(limit)} with every pool full. <span className={peak <= limit ? 'ok' : 'failed'}>{advice}</span>
      </p>
    </div>
  );
}

/** `known` fills the fields that have not been typed in. */
export function SocketBudget({ known }: { known: Partial<BudgetQuestion> }): ReactNode {
  const [typed, setTyped] = useState<Texts>({});
  const read = fields.map(([name, label, least]) => {
    const text = typed[name] ?? String(known[name] ?? '');
    const value = /^\s*\d{1,9}\s*$/.test(text) ? Number(text) : -1;
    return { name, label, text, value, problem: value >= least ? undefined : `A whole number, ${least} or more.` };
  });
  const question = Object.fromEntries(read.map(({ name, value }) => [name, value])) as Record<
    keyof BudgetQuestion,
    number
  >;
  return (
    <section className="stack" aria-label="Socket budget">
      <p>
        <strong>Socket budget.</strong>{' '}
        <span className="muted">
          Each client has a pool for every server, and {MONITOR_SOCKETS} more sockets for monitoring it.
        </span>
      </p>
      <div className="number-grid">
        {read.map(({ name, label, text, problem }) => (
          <TextField
            key={name}
            className="mono"
            label={label}
            value={text}
            problem={text === '' ? undefined : problem}
            onChange={(next) => setTyped({ ...typed, [name]: next })}
          />
        ))}
      </div>
      {read.some(({ problem }) => problem) ? (
        <p className="muted">Fill in every field to see the budget.</p>
      ) : (
        <BudgetSummary question={question} />
      )}
    </section>
  );
}
