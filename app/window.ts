import { join } from 'node:path';
import { BrowserWindow, nativeTheme } from 'electron';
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
