import { Check, CircleAlert, Info, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { isCancelled, messageOf } from '../../shared/errors';
import { Button, IconButton } from './Button';
import type { Action } from './Menu';

interface Toast {
  text: string;
  failure: boolean;
  /** The toast stays until it is dismissed. */
  sticky?: boolean;
  actions?: readonly Action[];
}

const CONFIRMATION_MS = 2500;
/** A long message stays for as long as it takes to read. */
const READING_MS_PER_CHAR = 60;
const SLOW_COPY_MS = 300;
const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));
let latestCopy = 0;

function dismiss(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((other) => other !== toast) }));
}

function show(toast: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: [...toasts.filter(({ text }) => text !== toast.text), toast] }));
  if (toast.sticky) return;
  const usualMs = CONFIRMATION_MS * (toast.actions?.length ? 4 : toast.failure ? 2 : 1);
  setTimeout(() => dismiss(toast), Math.max(usualMs, toast.text.length * READING_MS_PER_CHAR));
}

export function notify(text: string, actions?: readonly Action[]): void {
  show({ text, failure: false, actions });
}

/** Says why something asked for was not done. */
export function notifyProblem(text: string): void {
  show({ text, failure: true });
}

/** Reports a failure that has no place of its own on screen. The toast stays until it is dismissed. */
export function notifyFailure(error: unknown): void {
  if (!isCancelled(error)) notifyLasting(messageOf(error));
}

/** An Undo that is still on show must not be taken for that of a later write. */
export function dismissOffers(): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter(({ actions, sticky }) => sticky ?? !actions) }));
}

export function notifyLasting(text: string, actions?: readonly Action[]): void {
  show({ text, failure: true, sticky: true, actions });
}

/** Asks a question that can wait. The toast stays until it is answered or dismissed. */
export function offer(text: string, actions: readonly Action[]): void {
  show({ text, failure: false, sticky: true, actions });
}

async function copy(what: string, text: () => string | Promise<string>): Promise<void> {
  const turn = ++latestCopy;
  const value = await text();
  // A slow copy must not replace one that was asked for later.
  if (turn !== latestCopy) return;
  try {
    await navigator.clipboard.writeText(value);
  } catch (error) {
    if (document.hasFocus()) throw error;
    return notifyLasting('Nothing was copied, because the window lost the focus before the text was ready.');
  }
  notify(`Copied ${what}`);
}

/** `text` is a function so that its own failure is reported too. */
export function copyText(what: string, text: () => string | Promise<string>): void {
  const waiting: Toast = { text: 'Copying…', failure: false, sticky: true };
  const timer = setTimeout(() => show(waiting), SLOW_COPY_MS);
  void copy(what, text)
    .catch(notifyFailure)
    .finally(() => {
      clearTimeout(timer);
      dismiss(waiting);
    });
}

export function Toasts(): ReactNode {
  const { toasts } = useToasts();
  return (
    <div className="toasts" aria-live="polite">
      {toasts.map((toast) => (
        <div key={toast.text} className="floating toast" role={toast.failure ? 'alert' : undefined}>
          {toast.failure ? (
            <CircleAlert className="failed" />
          ) : toast.sticky ? (
            <Info className="muted" />
          ) : (
            <Check className="ok" />
          )}
          <span className="selectable">{toast.text}</span>
          {toast.actions?.map((action) => (
            <Button
              key={action.label}
              compact
              onClick={() => {
                dismiss(toast);
                action.run();
              }}
            >
              {action.label}
            </Button>
          ))}
          {toast.sticky && <IconButton compact label="Dismiss" icon={X} onClick={() => dismiss(toast)} />}
        </div>
      ))}
    </div>
  );
}
