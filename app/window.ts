import { join } from 'node:path';
import { BrowserWindow, dialog, nativeTheme } from 'electron';
import type { Backend, PageSession, ShellHandlers } from '../main/backend';
import { CHANNEL } from '../shared/contract/transport';
import { ORIGIN } from './pages';

// A page that dies again this soon would only die in a loop.
const SHORTEST_RELOAD_GAP_MS = 2_000;

function connectPage({ webContents }: BrowserWindow, backend: Backend, shell: ShellHandlers): void {
  let page: PageSession | undefined;
  const detach = (): void => {
    page?.close();
    page = undefined;
  };
  webContents.ipc.on(CHANNEL, ({ senderFrame }, message: unknown) => {
    if (senderFrame !== webContents.mainFrame || senderFrame.origin !== ORIGIN) return;
    page ??= backend.attach(shell, (reply) => webContents.isDestroyed() || webContents.send(CHANNEL, reply));
    page.receive(message);
  });
  webContents.on('did-navigate', detach);
  webContents.on('destroyed', detach);
  let lastCrash = 0;
  webContents.on('render-process-gone', (_, { reason }) => {
    detach();
    if (reason !== 'clean-exit' && Date.now() - lastCrash > SHORTEST_RELOAD_GAP_MS)
      setImmediate(() => webContents.reload());
    lastCrash = Date.now();
  });
}

export function openWindow(bundleDir: string, backend: Backend, shell: ShellHandlers): BrowserWindow {
  const window = new BrowserWindow({
    title: 'Sextant',
    width: 1440,
    height: 900,
    minWidth: 1024,
    minHeight: 680,
    useContentSize: true,
    autoHideMenuBar: true,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#15181b' : '#ffffff',
    webPreferences: {
      preload: join(bundleDir, '..', 'preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.webContents.on('will-frame-navigate', (event) => event.preventDefault());
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  connectPage(window, backend, shell);
  void window.loadURL(`${ORIGIN}/index.html`);
  return window;
}

export function askBeforeClosing(window: BrowserWindow, losses: () => readonly string[]): void {
  window.on('close', (event) => {
    if (losses().length === 0) return;
    event.preventDefault();
    const question = {
      message: 'Quit Sextant?',
      detail: losses().join('\n'),
      buttons: ['Cancel', 'Quit'],
      cancelId: 0,
      defaultId: 0,
    };
    void dialog
      .showMessageBox(window, { type: 'warning', ...question })
      .then(({ response }) => response === 1 && window.destroy());
  });
}
