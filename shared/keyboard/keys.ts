// This file decides what a key press or a click means on each system and keyboard layout, and how to write a shortcut.

export type System = 'mac' | 'windows' | 'linux';

export interface Modifiers {
  ctrlKey: boolean;
  metaKey: boolean;
  altKey: boolean;
  shiftKey: boolean;
}

/** The parts of a keyboard event that matter here. */
export interface KeyPress extends Modifiers {
  /** The character that the layout types, or the key's name. */
  key: string;
  /** The key's position, named by what a US layout has there. */
  code: string;
  getModifierState(name: 'AltGraph'): boolean;
}

export interface Click extends Modifiers {
  button: number;
}

const NAMED_KEY = /^[A-Z][A-Za-z\d]+$/;
const OTHER_SCRIPT = /(?!\p{Script=Latin})[\p{L}\p{M}]/u;
const RIGHT_BUTTON = 2;

export function systemOf(userAgent: string): System {
  if (userAgent.includes('Macintosh')) return 'mac';
  return userAgent.includes('Windows') ? 'windows' : 'linux';
}

/** The command key is Cmd on macOS, where Ctrl with a letter edits text. On other systems it is Ctrl. */
export function holdsCommand({ ctrlKey, metaKey }: Modifiers, system: System): boolean {
  return system === 'mac' ? metaKey && !ctrlKey : ctrlKey && !metaKey;
}

/** On a Latin layout a key is named by the letter that it types. On any other it is named by its position. */
function keyName({ key, code }: KeyPress): string {
  if (NAMED_KEY.test(key)) return key;
  if (/^[a-z\d]$/i.test(key)) return key.toUpperCase();
  // AZERTY and Czech layouts have their digits under Shift.
  if (code.startsWith('Digit')) return code.slice('Digit'.length);
  // The Hebrew layout has an apostrophe for W.
  const byPosition = OTHER_SCRIPT.test(key) || (code === 'KeyW' && key === "'");
  if (byPosition && code.startsWith('Key')) return code.slice('Key'.length);
  if (byPosition && code === 'Comma') return ',';
  return key.toUpperCase();
}

/**
 * Returns the keys pressed with Cmd or Ctrl, written as `S`, `Shift+T` or `Enter`, or undefined for any other press.
 */
export function shortcutOf(press: KeyPress, system: System): string | undefined {
  // Windows reports AltGr, which types characters, as Ctrl and Alt.
  if (press.altKey || press.getModifierState('AltGraph')) return undefined;
  // macOS keeps Cmd+Tab for itself, so tabs are changed with Ctrl there too.
  const held = press.key === 'Tab' ? press.ctrlKey && !press.metaKey : holdsCommand(press, system);
  if (!held) return undefined;
  // Where a digit comes out with Shift held, the layout needed Shift to type it.
  const shifted = press.shiftKey && !/^\d$/.test(press.key);
  return (shifted ? 'Shift+' : '') + keyName(press);
}

/** Most Mac keyboards have no forward Delete, and Cmd+Backspace deletes the selected thing there. */
export function isDelete(press: KeyPress, system: System): boolean {
  return press.key === 'Delete' || (system === 'mac' && shortcutOf(press, system) === 'Backspace');
}

/** macOS has no key of its own for a context menu, so Shift+F10 opens one everywhere. */
export function isMenuKey({ key, shiftKey }: KeyPress): boolean {
  return key === 'ContextMenu' || (key === 'F10' && shiftKey);
}

/** On macOS a click with Ctrl is a right click. */
export function isMenuClick({ button, ctrlKey }: Click, system: System): boolean {
  return button === RIGHT_BUTTON || (system === 'mac' && button === 0 && ctrlKey);
}

/** `keys` has the form that `shortcutOf` returns. */
export function shortcutLabel(keys: string, system: System): string {
  if (system !== 'mac') return `Ctrl+${keys}`;
  return keys.startsWith('Shift+') ? `⇧⌘${keys.slice('Shift+'.length)}` : `⌘${keys}`;
}

/** Writes a key pressed with Alt, which a Mac calls Option. */
export function altLabel(key: string, system: System): string {
  return system === 'mac' ? `⌥${key}` : `Alt+${key}`;
}
