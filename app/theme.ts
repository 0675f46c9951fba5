import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nativeTheme } from 'electron';

/**
 * Reads only the theme from the settings, so that the window does not open in the wrong one. The settings are validated
 * later.
 */
export function applyStoredTheme(profileDir: string): void {
  try {
    const theme = /"theme": "(light|dark)"/.exec(readFileSync(join(profileDir, 'settings.json'), 'utf8'))?.[1];
    if (theme) nativeTheme.themeSource = theme as 'light' | 'dark';
  } catch {
    // No settings have been stored yet.
  }
}
