import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nativeTheme } from 'electron';

/** A glance at the settings, so that the window does not open in the other theme. They are read properly later. */
export function applyStoredTheme(profileDir: string): void {
  try {
    const theme = /"theme": "(light|dark)"/.exec(readFileSync(join(profileDir, 'settings.json'), 'utf8'))?.[1];
    if (theme) nativeTheme.themeSource = theme as 'light' | 'dark';
  } catch {
    // There are none yet.
  }
}
