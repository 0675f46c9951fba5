import { guardCopies } from '../ui/cut-text';
import { isDialogOpen } from '../ui/Dialog';
import { shortcutOf } from '../ui/keys';
import { currentCommands } from './commands';
import { showPalette } from './Palette';

const sameAs: Readonly<Record<string, string>> = { Tab: 'PageDown', 'Shift+Tab': 'PageUp' };

function press(event: KeyboardEvent, keys: string): void {
  if (isDialogOpen()) return;
  const command = keys === 'K' ? { run: showPalette } : currentCommands().find((candidate) => candidate.keys === keys);
  if (!command || (isTextBox(event.target) && 'outsideText' in command)) return;
  event.preventDefault();
  event.stopPropagation();
  command.run();
}

function isTextBox(target: EventTarget | null): boolean {
  return target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
}

/** Select All takes the listing that has the focus, or else the results on show, and not the whole window's text. */
function selectAll(event: KeyboardEvent): void {
  const { target } = event;
  // A view of documents selects its own.
  if (!(target instanceof HTMLElement) || isTextBox(target) || target.closest('[aria-multiselectable]')) return;
  const results = document.querySelector<HTMLElement>('.results [aria-multiselectable]');
  if (target.matches('.selectable')) getSelection()?.selectAllChildren(target);
  else if (results && !isDialogOpen()) {
    results.focus();
    results.dispatchEvent(new KeyboardEvent('keydown', event));
  } else return;
  event.preventDefault();
}

export function listenToKeyboard(): void {
  guardCopies();
  // Captured, because Monaco has its own ideas about Ctrl+K and Ctrl+Enter.
  const withModifier = (event: KeyboardEvent): void => {
    const keys = shortcutOf(event);
    if (keys === 'A') selectAll(event);
    else if (keys) press(event, sameAs[keys] ?? keys);
  };
  window.addEventListener('keydown', withModifier, { capture: true });
  // Not captured: a menu or a list of suggestions closes first.
  window.addEventListener(
    'keydown',
    (event) => event.key === 'Escape' && !event.defaultPrevented && press(event, 'Escape'),
  );
}

/** The native menu names commands as the palette does. */
export function runFromMenu(name: string): void {
  if (isDialogOpen()) return;
  if (name === 'Command palette') showPalette();
  else
    currentCommands()
      .find(({ label }) => label === name)
      ?.run();
}
