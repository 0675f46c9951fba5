import { app, Menu } from 'electron';
import type { NativeMenus } from '../shared/contract/launch';
import { claimLinks } from './links';
import { menuTemplate, type MenuActions } from './menu-template';

export function installMenu(actions: Omit<MenuActions, 'claimLinks'>, commands: NativeMenus): void {
  app.setAboutPanelOptions({
    applicationName: 'Sextant',
    applicationVersion: app.getVersion(),
    copyright: `MIT licence. Runs on Electron ${process.versions.electron}.`,
  });
  const template = menuTemplate(
    process.platform,
    { ...actions, claimLinks: app.isPackaged ? claimLinks : undefined },
    commands,
  );
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
