// What a view shows when it is empty, loading or has failed.
import { CircleAlert, Loader, type LucideIcon } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { errorData, type ErrorData } from '../../shared/errors';
import { Button } from './Button';

export function Spinner(): ReactNode {
  return <Loader className="spinner" />;
}

export function ProgressBar({ label, done, total }: { label: string; done: number; total: number }): ReactNode {
  return (
    <span className="progress-bar" role="progressbar" aria-label={label} aria-valuenow={done} aria-valuemax={total}>
      <span style={{ width: `${(done / Math.max(1, total)) * 100}%` }} />
    </span>
  );
}

interface PlaceholderProps {
  /** A spinner is shown without one. */
  icon?: LucideIcon;
  title: string;
  detail?: ReactNode;
  children?: ReactNode;
}

export function Placeholder({ icon: Icon, title, detail, children }: PlaceholderProps): ReactNode {
  return (
    <div className="placeholder" role="status">
      {Icon ? <Icon /> : <Spinner />}
      <h2>{title}</h2>
      {detail && <p>{detail}</p>}
      {children && <div className="row">{children}</div>}
    </div>
  );
}

/** `children` are the buttons that offer a way out. */
export function Problem({ error, children }: { error: ErrorData; children?: ReactNode }): ReactNode {
  return (
    <div className="problem" role="alert">
      <CircleAlert />
      <div>
        <strong className="selectable">{error.message}</strong>
        {error.members?.map(({ address, problem }) => (
          <code key={address} className="selectable">
            {problem.includes(address) ? problem : `${address}: ${problem}`}
          </code>
        ))}
        {error.hint && <p>{error.hint}</p>}
        {error.codeName && <code className="muted selectable">{`${error.codeName} (${error.code})`}</code>}
        {children && <div className="row">{children}</div>}
      </div>
    </div>
  );
}

/** Keeps a failing panel from taking the window with it. */
export class Boundary extends Component<{ children: ReactNode }, { error?: ErrorData }> {
  override state: { error?: ErrorData } = {};

  static getDerivedStateFromError(error: unknown): { error: ErrorData } {
    return { error: { ...errorData(error), hint: 'This panel failed. Your tabs and drafts are safe.' } };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <div className="padded">
        <Problem error={this.state.error}>
          <Button onClick={() => this.setState({ error: undefined })}>Try again</Button>
        </Problem>
      </div>
    );
  }
}
