import { useCallback } from 'react';
import { formatDate } from '../../../shared/bson/date';
import { useSettings } from '../../core/settings/settings-store';

export type FormatTime = (at: number, detail?: 'seconds' | 'milliseconds' | 'day') => string;

/** Returns a function that writes an instant as a time of day in the chosen zone. */
export function useClock(): FormatTime {
  const { timeZone } = useSettings();
  return useCallback(
    (at, detail = 'milliseconds') => {
      const text = formatDate(BigInt(Math.round(at)), timeZone) ?? '';
      return detail === 'day' ? text.slice(0, 19).replace('T', ' ') : text.slice(11, detail === 'seconds' ? 19 : 23);
    },
    [timeZone],
  );
}
