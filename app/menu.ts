import { app, Menu, type MenuItemConstructorOptions } from 'electron';
import { claimLinks } from './links';

/**
 * `run` is given the name of a command of the palette. The page handles the keys itself, so they are only shown here.
 * Electron's default menu would take Ctrl+W for the window, and link to its own web site.
 */
export function installMenu(run: (command: string) => void): void {
  const mac = process.platform === 'darwin';
  const command = (label: string, keys?: string): MenuItemConstructorOptions => ({
    label,
    accelerator: keys && `CommandOrControl+${keys}`,
    registerAccelerator: false,
    click: () => run(label),
  });
  const line: MenuItemConstructorOptions = { type: 'separator' };
  const file: MenuItemConstructorOptions[] = [
    command('New connection', 'N'),
    command('Import connections…'),
    command('Export connections…'),
    command('Open a driver log or a recording…'),
    line,
    command('Close the tab', 'W'),
    command('Reopen the closed tab', 'Shift+T'),
    line,
    command('Settings', ','),
    ...(app.isPackaged ? [{ label: 'Open mongodb:// links with Sextant', click: claimLinks }] : []),
    ...(mac ? [] : [line, { role: 'quit' } as const]),
  ];
  const view: MenuItemConstructorOptions[] = [
    command('Command palette', 'K'),
    command('Next tab', 'PageDown'),
    command('Previous tab', 'PageUp'),
    line,
    { role: 'resetZoom' },
    { role: 'zoomIn' },
    { role: 'zoomOut' },
    line,
    { role: 'togglefullscreen' },
  ];
  app.setAboutPanelOptions({
    applicationName: 'Sextant',
    applicationVersion: app.getVersion(),
    copyright: `MIT licence. Runs on Electron ${process.versions.electron}.`,
  });
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(mac ? [{ role: 'appMenu' } as const] : []),
      { label: '&File', submenu: file },
      { role: 'editMenu' },
      { label: '&View', submenu: view },
      mac ? { role: 'windowMenu' } : { label: '&Help', submenu: [{ role: 'about' }] },
    ]),
  );
}
