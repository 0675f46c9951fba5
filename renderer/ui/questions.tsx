// Each of these dialogs asks one thing: yes or no, a name, or a name typed to confirm.
import { useState, type ReactNode } from 'react';
import { limits } from '../../shared/limits';
import { Dialog, showDialog, SubmitButtons } from './Dialog';
import { TextField } from './fields';
import { Problem } from './states';
import { useAction } from './use-action';

interface Question {
  title: string;
  body: ReactNode;
  action: string;
  run: () => void;
  onCancel?: () => void;
  /** The reason why the action cannot be taken now. */
  barred?: string;
}

/** Focus starts on Cancel, so that a stray Enter destroys nothing. */
export function confirmAction({ title, body, action, run, onCancel, barred }: Question): void {
  showDialog((close) => {
    const answer = (then?: () => void) => (): void => {
      close();
      then?.();
    };
    const footer = <SubmitButtons label={action} danger onCancel={answer(onCancel)} />;
    return (
      <Dialog title={title} onClose={answer(onCancel)} onSubmit={answer(run)} barred={barred} footer={footer}>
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
  /** Says what saving under this name would do, if that needs saying. */
  note?: (name: string) => string | undefined;
  action?: string;
  /** The reason why the action cannot be taken now. */
  barred?: string;
  /** If this fails, the dialog stays open and says why. */
  run: (name: string) => Promise<void>;
}

function NameDialog({
  title,
  label = 'Name',
  maxLength = limits.nameChars,
  initial = '',
  action = 'Save',
  note,
  barred,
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
      barred={barred}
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
  /** The name that must be typed. */
  name: string;
  action: string;
  /** The note stands beside the buttons. */
  note?: ReactNode;
  /** The reason why the action cannot be taken now. */
  barred?: string;
  /** If this fails, the dialog stays open and says why. */
  run: () => Promise<void>;
}

export function TypedDialog({
  title,
  body,
  name,
  action,
  note,
  barred,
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
    <Dialog
      title={title}
      width={520}
      onClose={close}
      onSubmit={() => ready && submit()}
      barred={barred}
      footer={footer}
    >
      <p>{body}</p>
      <TextField label={`Type ${name} to confirm`} value={typed} onChange={setTyped} />
      {error && <Problem error={error} />}
    </Dialog>
  );
}

/** Use this for an action that cannot be undone. */
export function confirmByName(question: TypedQuestion): void {
  showDialog((close) => <TypedDialog {...question} close={close} />);
}
