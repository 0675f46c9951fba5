import { Popover } from 'radix-ui';
import { useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { BsonNode } from '../../../shared/bson/node';
import { toNode } from '../../../shared/bson/splice';
import {
  readTypedValue,
  valueTypes,
  withType,
  type TypedValue,
  type EditorValueType,
} from '../../../shared/editing/typed-value';
import { messageOf } from '../../../shared/errors';
import { usePrintOptions } from '../../core/settings/settings-store';
import { showDialog } from '../../ui/Dialog';
import { FieldNote, Input, Select } from '../../ui/fields';
import { isPressed } from '../../ui/keys';

export interface ValueQuestion {
  /** The element that the editor opens over, and whose list gets the focus back. */
  element: Element | null;
  label: string;
  /** If this is set, the editor asks for the field's name too. */
  name?: string;
  /** If this is absent, the editor asks only for the name. */
  value?: TypedValue;
  startsOn?: 'type';
  /** If this throws, the editor shows the error and stays open. `node` is undefined if the value was left as it was. */
  accept: (name: string, node: BsonNode | undefined) => void;
  /** The value is new, and so counts as a change even if nothing is typed. */
  adds?: boolean;
  /** This is called after Ctrl+S has accepted the value. */
  review: () => void;
}

const NARROWEST = 380;
const WIDEST = 640;

function ValueEditor({ close, ...question }: ValueQuestion & { close: () => void }): ReactNode {
  const { element, label, startsOn } = question;
  const options = usePrintOptions();
  const [place] = useState(() => ({
    box: element?.getBoundingClientRect() ?? new DOMRect(),
    list: element?.closest<HTMLElement>('[tabindex="0"]'),
  }));
  const anchor = useRef({ getBoundingClientRect: () => place.box });
  const content = useRef<HTMLDivElement>(null);
  const [name, setName] = useState(question.name ?? '');
  const [value, setValue] = useState(question.value);
  // Another type starts from what was typed, so that passing through Null or Object loses nothing.
  const [typed, setTyped] = useState(question.value);
  const [problem, setProblem] = useState<string>();
  const untouched =
    name === (question.name ?? '') && value?.text === question.value?.text && value?.type === question.value?.type;

  const accept = (): boolean => {
    try {
      if (question.adds || !untouched) question.accept(name, value && toNode(readTypedValue(value, options)));
      close();
      return true;
    } catch (error) {
      setProblem(messageOf(error));
      return false;
    }
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
    const saves = isPressed(event, '$mod+S');
    if (!saves && !(typing && event.key === 'Enter' && !event.shiftKey && !event.nativeEvent.isComposing)) return;
    event.preventDefault();
    if (accept() && saves) question.review();
  };

  const focus = (selector: string): void => {
    const control = content.current?.querySelector<HTMLElement>(selector);
    control?.focus();
    if (control instanceof HTMLInputElement || control instanceof HTMLTextAreaElement) control.select();
  };

  const change = (next: TypedValue): void => {
    setValue(next);
    setProblem(undefined);
  };

  const choices = Object.entries(valueTypes)
    .filter(([type]) => type !== 'legacyUuid' || options.legacyUuid)
    .map(([type, text]) => ({ value: type as EditorValueType, label: text }));
  const zone = options.timeZone === 'local' ? 'local time' : options.timeZone;
  const hint = value?.type === 'date' ? `A time without an offset is in ${zone}.` : 'Enter accepts, Esc cancels.';
  return (
    <Popover.Root open modal>
      <Popover.Anchor virtualRef={anchor} />
      <Popover.Portal>
        <Popover.Content
          ref={content}
          className="floating value-editor"
          aria-label={label}
          style={{
            width: Math.min(
              WIDEST,
              Math.max(NARROWEST + (question.name === undefined || !value ? 0 : 140), place.box.width + 130),
            ),
          }}
          align="start"
          alignOffset={-7}
          sideOffset={-place.box.height - 9}
          collisionPadding={8}
          onKeyDown={onKeyDown}
          onEscapeKeyDown={close}
          onPointerDownOutside={() => (untouched ? close() : accept())}
          onOpenAutoFocus={(event) => {
            event.preventDefault();
            focus(startsOn === 'type' ? 'button' : 'input, textarea');
          }}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (document.activeElement === document.body) place.list?.focus({ preventScroll: true });
          }}
        >
          <div className="value-editor-row">
            {question.name !== undefined && (
              <Input
                className="mono value-editor-name"
                label="Field name"
                placeholder="name"
                value={name}
                onChange={setName}
              />
            )}
            {value && (
              <>
                <textarea
                  className="input mono"
                  aria-label="Value"
                  aria-invalid={Boolean(problem)}
                  placeholder={value.type === 'null' ? 'null' : 'value'}
                  value={value.text}
                  onChange={({ target: { value: text } }) => {
                    change({ ...value, text });
                    setTyped({ ...value, text });
                  }}
                />
                <Select
                  label="Type"
                  value={value.type}
                  choices={choices}
                  onChange={(type) => change(type === typed?.type ? typed : withType(typed ?? value, type, options))}
                  onClosed={() => focus('textarea')}
                />
              </>
            )}
          </div>
          <FieldNote problem={problem} note={hint} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

export function askValue(question: ValueQuestion): void {
  showDialog((close) => <ValueEditor {...question} close={close} />);
}
