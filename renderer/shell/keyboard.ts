import { isDialogOpen } from '../ui/Dialog';
import { currentCommands } from './commands';
import { showPalette } from './Palette';

function press(event: KeyboardEvent, keys: string): void {
  if (isDialogOpen()) return;
  const command = keys === 'K' ? { run: showPalette } : currentCommands().find((candidate) => candidate.keys === keys);
  const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
  if (!command || (typing && 'outsideText' in command)) return;
  event.preventDefault();
  event.stopPropagation();
  command.run();
}

export function listenToKeyboard(): void {
  // Captured, because Monaco has its own ideas about Ctrl+K and Ctrl+Enter.
  const withModifier = (event: KeyboardEvent): void => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    if (event.key === 'Tab') press(event, event.shiftKey ? 'PageUp' : 'PageDown');
    else
      press(event, (event.shiftKey ? 'Shift+' : '') + (event.key.length === 1 ? event.key.toUpperCase() : event.key));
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
