// A view shows these parts when it is empty, is loading or has failed.
import { CircleAlert, Info, Loader, type LucideIcon } from 'lucide-react';
import { Component, Fragment, type ReactNode } from 'react';
import { errorData, type ErrorData } from '../../shared/errors';
import type { Answer } from './answer';
import { Button } from './Button';

const TURN_MS = 160;

/**
 * A timer turns the spinner, because a CSS animation, even a stepped one, wakes the page every 16 ms. That costs a
 * quarter of a core without a GPU.
 */
function keepTurning(icon: SVGSVGElement | null): (() => void) | undefined {
  if (!icon || matchMedia('(prefers-reduced-motion: reduce)').matches) return undefined;
  let timer: number;
  // The steps fall on the clock's beat, so that all spinners share a frame.
  const step = (): void => {
    icon.style.rotate = `${(Math.floor(Date.now() / TURN_MS) % 24) * 15}deg`;
    timer = window.setTimeout(step, TURN_MS - (Date.now() % TURN_MS));
  };
  step();
  return () => clearTimeout(timer);
}

export function Spinner(): ReactNode {
  return <Loader ref={keepTurning} />;
}

export function ProgressBar({ label, done, total }: { label: string; done: number; total: number }): ReactNode {
  return (
    <span className="progress-bar" role="progressbar" aria-label={label} aria-valuenow={done} aria-valuemax={total}>
      <span style={{ width: `${(done / Math.max(1, total)) * 100}%` }} />
    </span>
  );
}

interface PlaceholderProps {
  /** Without an icon, a spinner is shown. */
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
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: ErrorData }> {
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

/** Lists what was assumed or is worth knowing. */
export function Notes({ notes }: { notes: readonly string[] }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <ul className="notes selectable" aria-label="Notes" tabIndex={0}>
      {notes.map((note) => (
        <li key={note}>
          <Info />
          <span>{note}</span>
        </li>
      ))}
    </ul>
  );
}

/** Shows names beside their values. A name without a value is left out. */
export function Facts({ facts }: { facts: Readonly<Record<string, ReactNode>> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(facts).map(
        ([name, value]) =>
          value !== undefined &&
          value !== false && (
            <Fragment key={name}>
              <dt>{name}</dt>
              <dd className="selectable">{value}</dd>
            </Fragment>
          ),
      )}
    </dl>
  );
}

/** Shows the spinner or the failure of a request, and its content once there is any. */
export function Answered<T>({
  answer: { value, error },
  waiting,
  retry,
  children,
}: {
  answer: Answer<T>;
  waiting: string;
  retry?: () => void;
  children: (value: T) => ReactNode;
}): ReactNode {
  if (!error) return value === undefined ? <Placeholder title={waiting} /> : children(value);
  return (
    <div className="padded">
      <Problem error={error}>{retry && <Button onClick={retry}>Try again</Button>}</Problem>
    </div>
  );
}

/** Shows notes about the limits of the view below. */
export function Banners({ notes }: { notes: readonly string[] }): ReactNode {
  return notes.map((note) => (
    <p key={note} className="banner selectable" role="note">
      <Info className="muted" />
      {note}
    </p>
  ));
}
