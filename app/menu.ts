import { app, Menu } from 'electron';
import { claimLinks } from './links';
import { menuTemplate, type MenuActions } from './menu-template';

export function installMenu(actions: Omit<MenuActions, 'claimLinks'>): void {
  app.setAboutPanelOptions({
    applicationName: 'Sextant',
    applicationVersion: app.getVersion(),
    copyright: `MIT licence. Runs on Electron ${process.versions.electron}.`,
  });
  const template = menuTemplate(process.platform, { ...actions, claimLinks: app.isPackaged ? claimLinks : undefined });
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
