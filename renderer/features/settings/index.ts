import { Settings, SunMoon } from 'lucide-react';
import type { Command } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import { changeSettings } from '../../core/settings/settings-store';
import { showSettings, themes } from './SettingsDialog';
import { TimeZoneStatus } from './TimeZoneStatus';

registerFeature({
  commands: [
    {
      id: 'settings.open',
      label: 'Settings',
      icon: Settings,
      keys: ['$mod+,'],
      menus: [
        { menu: 'nativeFile', group: 'settings', order: 10 },
        { menu: 'settings', group: 'settings', order: 10 },
      ],
      run: showSettings,
    },
    ...themes.map(({ value: theme, label }): Command => ({
      id: `settings.theme.${theme}`,
      label: `Theme: ${label}`,
      icon: SunMoon,
      run: () => changeSettings({ theme }),
    })),
  ],
  widgets: [{ slot: 'statusBarRight', order: 90, View: TimeZoneStatus }],
});
