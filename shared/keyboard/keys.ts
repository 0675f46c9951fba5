// This file decides what a key press or a click means on each system and keyboard layout, and how to write a shortcut.
import { matchKeyBindingPress, parseKeybinding, type KeyBindingPress } from 'tinykeys';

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

/** This is the DOM's keyboard event, which shared/ cannot name. */
type TinykeysEvent = Parameters<typeof matchKeyBindingPress>[0];

const NAMED_KEY = /^[A-Z][A-Za-z\d]+$/;
const OTHER_SCRIPT = /(?!\p{Script=Latin})[\p{L}\p{M}]/u;
const RIGHT_BUTTON = 2;
/** macOS writes the modifiers in this order. */
const MAC_SYMBOLS = { Control: '⌃', Alt: '⌥', Shift: '⇧', Meta: '⌘' };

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

/** A binding is one press in the notation of tinykeys, such as `$mod+Shift+T` or `Escape`. `$mod` is the command key. */
function parseBinding(binding: string, system: System): KeyBindingPress {
  const [press, nextPress] = parseKeybinding(binding.replace('$mod', system === 'mac' ? 'Meta' : 'Control'));
  if (!press || nextPress) throw new Error(`The key binding "${binding}" must be a single press.`);
  return press;
}

/** tinykeys knows nothing of layouts, so it is shown the press as a US keyboard would have made it. */
export function isPressed(press: KeyPress, binding: string, system: System): boolean {
  // AltGr types characters, although Windows reports it as Ctrl and Alt.
  if (press.getModifierState('AltGraph')) return false;
  const held: Record<string, boolean> = {
    Control: press.ctrlKey,
    Meta: press.metaKey,
    Alt: press.altKey,
    // Where a digit comes out with Shift held, the layout needed Shift to type it.
    Shift: press.shiftKey && !/^\d$/.test(press.key),
  };
  const onUsKeyboard = {
    key: keyName(press),
    code: '',
    getModifierState: (name: string): boolean => held[name] ?? false,
  };
  return matchKeyBindingPress(onUsKeyboard as TinykeysEvent, parseBinding(binding, system));
}

/** Most Mac keyboards have no forward Delete, and Cmd+Backspace deletes the selected thing there. */
export function isDelete(press: KeyPress, system: System): boolean {
  return press.key === 'Delete' || (system === 'mac' && isPressed(press, '$mod+Backspace', system));
}

/** macOS has no key of its own for a context menu, so Shift+F10 opens one everywhere. */
export function isMenuKey({ key, shiftKey }: KeyPress): boolean {
  return key === 'ContextMenu' || (key === 'F10' && shiftKey);
}

/** On macOS a click with Ctrl is a right click. */
export function isMenuClick({ button, ctrlKey }: Click, system: System): boolean {
  return button === RIGHT_BUTTON || (system === 'mac' && button === 0 && ctrlKey);
}

/** Writes a binding as the system's own menus would. */
export function shortcutLabel(binding: string, system: System): string {
  const [modifiers, key] = parseBinding(binding, system);
  const name = key === 'Escape' ? 'Esc' : String(key);
  if (system !== 'mac') return [...modifiers, name].join('+').replace('Control', 'Ctrl');
  const symbols = Object.entries(MAC_SYMBOLS).filter(([modifier]) => modifiers.includes(modifier));
  return symbols.map(([, symbol]) => symbol).join('') + name;
}

/** Writes a key pressed with Alt, which a Mac calls Option. */
export function altLabel(key: string, system: System): string {
  return system === 'mac' ? `⌥${key}` : `Alt+${key}`;
}
