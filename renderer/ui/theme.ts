// This file gives the theme to the parts that draw outside CSS: Monaco and the charts.
import { useSyncExternalStore } from 'react';

const darkScheme = matchMedia('(prefers-color-scheme: dark)');

export function isDark(): boolean {
  return darkScheme.matches;
}

export function onThemeChange(listener: () => void): () => void {
  darkScheme.addEventListener('change', listener);
  return () => darkScheme.removeEventListener('change', listener);
}

export function useDark(): boolean {
  return useSyncExternalStore(onThemeChange, isDark);
}

export function cssVariable(name: string): string {
  const value = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  // The minifier shortens colours, and Monaco takes only the long form.
  return /^#[0-9a-f]{3}$/i.test(value) ? value.replace(/\w/g, '$&$&') : value;
}
