import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { useEffect, useRef, useState, type ComponentType, type ReactNode } from 'react';
import { create } from 'zustand';
import { limits } from '../../shared/limits';
import { Button, IconButton } from './Button';
import { TextField } from './fields';
import { Problem } from './states';
import { notifyFailure } from './toasts';
import { useAction } from './use-action';

interface OpenDialog {
  id: number;
  render: (close: () => void) => ReactNode;
}

const useDialogs = create<{ open: OpenDialog[] }>(() => ({ open: [] }));
let lastId = 0;

export function showDialog(render: OpenDialog['render']): void {
  useDialogs.setState(({ open }) => ({ open: [...open, { id: ++lastId, render }] }));
}

/** For a dialog that is the default export of a module of its own, loaded when it is first shown. */
export function showLazyDialog<Props extends { close: () => void }>(
  loading: Promise<{ default: ComponentType<Props> }>,
  props: Omit<Props, 'close'>,
): void {
  loading.then(
    ({ default: Shown }) => showDialog((close) => <Shown {...({ ...props, close } as Props)} />),
    notifyFailure,
  );
}

export function isDialogOpen(): boolean {
  return useDialogs.getState().open.length > 0;
}

export function DialogHost(): ReactNode {
  const { open } = useDialogs();
  const close = (id: number): void =>
    useDialogs.setState((state) => ({ open: state.open.filter((other) => other.id !== id) }));
  return open.map(({ id, render }) => <div key={id}>{render(() => close(id))}</div>);
}

interface FrameProps {
  width?: number;
  onClose: () => void;
  /** A click outside closes it. Forms leave this off, so that a slip loses nothing. */
  light?: boolean;
  /** For a dialog that shows no title. */
  hiddenTitle?: string;
  children: ReactNode;
}

export function DialogFrame({ width = 440, onClose, light, hiddenTitle, children }: FrameProps): ReactNode {
  const [opener] = useState(() => document.activeElement);
  const restoreFocus = (event: Event): void => {
    event.preventDefault();
    if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
    // What opened it may be gone, with the row that it has just deleted.
    if (document.activeElement === document.body) document.querySelector('main')?.focus();
  };
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="scrim">
          <Radix.Content
            className="floating dialog"
            style={{ width }}
            aria-describedby={undefined}
            onInteractOutside={(event) => light || event.preventDefault()}
            // Escape closes an editor's list of suggestions first.
            onEscapeKeyDown={(event) => document.querySelector('.suggest-widget.visible') && event.preventDefault()}
            onCloseAutoFocus={restoreFocus}
          >
            {hiddenTitle && <Radix.Title className="visually-hidden">{hiddenTitle}</Radix.Title>}
            {children}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface DialogProps extends FrameProps {
  title: string;
  footer?: ReactNode;
  onSubmit?: () => void;
}

export function Dialog({ title, footer, onSubmit, children, ...frame }: DialogProps): ReactNode {
  return (
    <DialogFrame light={!onSubmit} {...frame}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit?.();
        }}
      >
        <header>
          <Radix.Title className="clip">{title}</Radix.Title>
          <IconButton label="Close" icon={X} tabIndex={-1} onClick={frame.onClose} />
        </header>
        <div className="dialog-body stack">{children}</div>
        {footer && <footer>{footer}</footer>}
      </form>
    </DialogFrame>
  );
}

export function SubmitButtons(props: {
  label: string;
  cancel?: string;
  danger?: boolean;
  disabled?: boolean;
  /** The focus goes to it when it can first be pressed. */
  takesFocus?: boolean;
  onCancel: () => void;
}): ReactNode {
  const { takesFocus, disabled } = props;
  const submit = useRef<HTMLButtonElement>(null);
  useEffect(() => void (takesFocus && !disabled && submit.current?.focus()), [takesFocus, disabled]);
  return (
    <>
      <Button onClick={props.onCancel}>{props.cancel ?? 'Cancel'}</Button>
      <Button ref={submit} type="submit" tone={props.danger ? 'danger' : 'primary'} disabled={disabled}>
        {props.label}
      </Button>
    </>
  );
}

interface Question {
  title: string;
  body: ReactNode;
  action: string;
  run: () => void;
  onCancel?: () => void;
}

/** Focus starts on Cancel, so that a stray Enter destroys nothing. */
export function confirmAction({ title, body, action, run, onCancel }: Question): void {
  showDialog((close) => {
    const answer = (then?: () => void) => (): void => {
      close();
      then?.();
    };
    const footer = <SubmitButtons label={action} danger onCancel={answer(onCancel)} />;
    return (
      <Dialog title={title} onClose={answer(onCancel)} onSubmit={answer(run)} footer={footer}>
        <p>{body}</p>
      </Dialog>
    );
  });
}

interface NameQuestion {
  title: string;
  label?: string;
  maxLength?: number;
  initial?: string;
  /** What saving under this name would do, if that needs saying. */
  note?: (name: string) => string | undefined;
  action?: string;
  /** If it fails, the dialog stays and says why. */
  run: (name: string) => Promise<void>;
}

function NameDialog({
  title,
  label = 'Name',
  maxLength = limits.nameChars,
  initial = '',
  action = 'Save',
  note,
  run,
  close,
}: NameQuestion & { close: () => void }): ReactNode {
  const [name, setName] = useState(initial);
  const { run: submit, error } = useAction(() => run(name.trim()).then(close));
  return (
    <Dialog
      title={title}
      onClose={close}
      onSubmit={submit}
      footer={<SubmitButtons label={action} disabled={!name.trim()} onCancel={close} />}
    >
      <TextField label={label} value={name} onChange={setName} maxLength={maxLength} note={note?.(name.trim())} />
      {error && <Problem error={error} />}
    </Dialog>
  );
}

export function askName(question: NameQuestion): void {
  showDialog((close) => <NameDialog {...question} close={close} />);
}

interface TypedQuestion {
  title: string;
  body: ReactNode;
  /** What must be typed. */
  name: string;
  action: string;
  /** Beside the buttons. */
  note?: ReactNode;
  /** If it fails, the dialog stays and says why. */
  run: () => Promise<void>;
}

export function TypedDialog({
  title,
  body,
  name,
  action,
  note,
  run,
  close,
}: TypedQuestion & { close: () => void }): ReactNode {
  const [typed, setTyped] = useState('');
  const { run: submit, running, error } = useAction(() => run().then(close));
  const ready = typed === name && !running;
  const footer = (
    <>
      {note}
      <SubmitButtons label={action} danger disabled={!ready} onCancel={close} />
    </>
  );
  return (
    <Dialog title={title} width={520} onClose={close} onSubmit={() => ready && submit()} footer={footer}>
      <p>{body}</p>
      <TextField label={`Type ${name} to confirm`} value={typed} onChange={setTyped} />
      {error && <Problem error={error} />}
    </Dialog>
  );
}

/** For what cannot be undone. */
export function confirmByName(question: TypedQuestion): void {
  showDialog((close) => <TypedDialog {...question} close={close} />);
}
