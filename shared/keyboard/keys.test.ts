import { describe, expect, test } from 'vitest';
import { altLabel, holdsCommand, isDelete, isMenuClick, isPressed, shortcutLabel, systemOf } from './keys';

const press = (held: string, key: string, code = '') => ({
  key,
  code,
  ctrlKey: held.includes('Ctrl'),
  metaKey: held.includes('Meta'),
  shiftKey: held.includes('Shift'),
  altKey: held.includes('Option'),
  getModifierState: () => held.includes('AltGraph'),
});

const shortcuts = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZÉĘ0123456789,.;', 'Enter'].flatMap((key) => [key, `Shift+${key}`]);

/** Names every shortcut with the command key that the press matches, so that a second match fails a test too. */
const shortcutOf = (pressed, system) =>
  shortcuts.filter((keys) => isPressed(pressed, `$mod+${keys}`, system)).join(' and ') || undefined;

describe.each([
  ['mac', 'Meta', 'Ctrl', 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)'],
  ['windows', 'Ctrl', 'Meta', 'Mozilla/5.0 (Windows NT 10.0; Win64; x64)'],
  ['linux', 'Ctrl', 'Meta', 'Mozilla/5.0 (X11; Linux x86_64)'],
])('on %s', (system, command, other, userAgent) => {
  const mac = system === 'mac';

  test('the system is known from the user agent', () => {
    expect(systemOf(userAgent)).toBe(system);
  });

  test.each([...'ekbnt'])(`%s is a shortcut with ${command}, and not with ${other}`, (letter) => {
    expect(shortcutOf(press(command, letter), system)).toBe(letter.toUpperCase());
    for (const held of ['', other, `${command} ${other}`])
      expect(shortcutOf(press(held, letter), system)).toBeUndefined();
  });

  test.each([
    ['Russian', 'л', 'KeyK', 'K'],
    ['Russian', 'б', 'Comma', ','],
    ['Greek', 'ς', 'KeyW', 'W'],
    ['Hebrew', "'", 'KeyW', 'W'],
    ['Arabic', 'لا', 'KeyB', 'B'],
    ['Thai', 'ิ', 'KeyB', 'B'],
    ['Dvorak', 'k', 'KeyV', 'K'],
    ['Dvorak', ',', 'KeyW', ','],
    ['Dvorak', '.', 'KeyE', '.'],
    ['AZERTY', 'z', 'KeyW', 'Z'],
    ['AZERTY', 'é', 'Digit2', '2'],
    ['AZERTY', ';', 'Comma', ';'],
    ['BÉPO', 'é', 'KeyW', 'É'],
    ['Caps Lock', 'S', 'KeyS', 'S'],
    ['any', 'Enter', 'NumpadEnter', 'Enter'],
  ])('%s: %s at %s is %s', (_, key, code, keys) => {
    expect(shortcutOf(press(command, key, code), system)).toBe(keys);
  });

  test('Shift counts, unless it only types a digit', () => {
    expect(shortcutOf(press(`${command} Shift`, 'Е', 'KeyT'), system)).toBe('Shift+T');
    expect(shortcutOf(press(`${command} Shift`, '!', 'Digit1'), system)).toBe('Shift+1');
    expect(shortcutOf(press(`${command} Shift`, '1', 'Digit1'), system)).toBe('1');
  });

  test.each(['Ctrl Option', 'Ctrl AltGraph', 'AltGraph', 'Meta Option'])('%s types a character', (held) => {
    expect(shortcutOf(press(held, 'ę', 'KeyE'), system)).toBeUndefined();
  });

  test('tabs change with Ctrl+Tab', () => {
    expect(isPressed(press('Ctrl', 'Tab'), 'Control+Tab', system)).toBe(true);
    expect(isPressed(press('Meta', 'Tab'), 'Control+Tab', system)).toBe(false);
  });

  test('a binding needs no command key, and is refused if it has two presses', () => {
    expect(isPressed(press('', 'Escape'), 'Escape', system)).toBe(true);
    expect(isPressed(press(command, 'Escape'), 'Escape', system)).toBe(false);
    expect(shortcutLabel('Escape', system)).toBe('Esc');
    expect(() => isPressed(press('', 'g'), 'G G', system)).toThrow('single press');
  });

  test('Backspace deletes only with Cmd on a Mac', () => {
    expect({
      delete: isDelete(press('', 'Delete'), system),
      backspace: isDelete(press('', 'Backspace'), system),
      withCommand: isDelete(press(command, 'Backspace'), system),
    }).toEqual({ delete: true, backspace: false, withCommand: mac });
  });

  test('a click with Ctrl opens the menu on a Mac, and is the command click elsewhere', () => {
    const click = { ...press('Ctrl', ''), button: 0 };
    expect({ menu: isMenuClick(click, system), command: holdsCommand(click, system) }).toEqual({
      menu: mac,
      command: !mac,
    });
    expect(isMenuClick({ ...press('', ''), button: 2 }, system)).toBe(true);
  });

  test('shortcuts are written as the system writes them', () => {
    const labels = [shortcutLabel('$mod+K', system), shortcutLabel('$mod+Shift+T', system), altLabel('↑', system)];
    expect(labels).toEqual(mac ? ['⌘K', '⇧⌘T', '⌥↑'] : ['Ctrl+K', 'Ctrl+Shift+T', 'Alt+↑']);
  });
});
