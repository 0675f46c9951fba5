import { useMemo } from 'react';
import { create } from 'zustand';
import type { Settings } from '../../../shared/contract/settings';
import type { PrintOptions } from '../../../shared/syntax/print';
import { call } from '../../ipc';
import { notifyFailure } from '../../ui/toasts';

/** The settings are filled from the profile before anything is drawn. */
export const useSettings = create<Settings>(() => ({}) as Settings);

export function changeSettings(changes: Partial<Settings>): void {
  useSettings.setState(changes);
  call('workspace.saveSettings', useSettings.getState()).catch(notifyFailure);
}

export function printOptions({ timeZone, legacyUuid }: Settings = useSettings.getState()): PrintOptions {
  return { timeZone, legacyUuid: legacyUuid === 'binary' ? undefined : legacyUuid };
}

export function usePrintOptions(): PrintOptions {
  const settings = useSettings();
  return useMemo(() => printOptions(settings), [settings]);
}
