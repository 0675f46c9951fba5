import type { ReactNode } from 'react';
import { useSettings } from '../../core/settings/settings-store';
import { showSettings } from './SettingsDialog';

import { Clock } from 'lucide-react';

export function TimeZoneStatus(): ReactNode {
  const { timeZone } = useSettings();
  return (
    <button type="button" className="status-item" title="Dates are shown in this time zone" onClick={showSettings}>
      <Clock />
      {timeZone === 'local' ? 'Local time' : timeZone}
    </button>
  );
}
