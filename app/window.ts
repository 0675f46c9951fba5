import { join } from 'node:path';
import { app, BrowserWindow, dialog, nativeTheme } from 'electron';
import type { PageSession } from '../main/backend';
import { CHANNEL, type Reply } from '../shared/contract/transport';
import icon from './packaging/icon.png?asset';
import { ORIGIN } from './pages';

// A page that dies again this soon would only die in a loop.
const SHORTEST_RELOAD_GAP_MS = 2_000;

const ICON_DELAY_MS = 1_500;

export interface AppWindow {
  window: BrowserWindow;
  /** Messages that the page sends before this is called are queued until then. */
  serve(attach: Attach): void;
}

type Attach = (send: (reply: Reply) => void) => PageSession;

function connectPage({ webContents }: BrowserWindow): AppWindow['serve'] {
  let page: PageSession | undefined;
  let attach: Attach | undefined;
  let waiting: unknown[] = [];
  const detach = (): void => {
    page?.close();
    page = undefined;
    waiting = [];
  };
  const deliver = (message: unknown): void => {
    page ??= attach?.((reply) => webContents.isDestroyed() || webContents.send(CHANNEL, reply));
    if (page) page.receive(message);
    else waiting.push(message);
  };
  webContents.ipc.on(CHANNEL, ({ senderFrame }, message: unknown) => {
    if (senderFrame === webContents.mainFrame && senderFrame.origin === ORIGIN) deliver(message);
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
  return (given) => {
    attach = given;
    waiting.splice(0).forEach(deliver);
  };
}

export function openWindow(bundleDir: string): AppWindow {
  const window = new BrowserWindow({
    title: app.getVersion().includes('-test')
      ? `Sextant (test build on Electron ${process.versions.electron})`
      : 'Sextant',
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
  // Decoding the icon would hold up the launch. Other systems take the icon from the package.
  if (process.platform === 'linux') setTimeout(() => window.isDestroyed() || window.setIcon(icon), ICON_DELAY_MS);
  window.webContents.on('will-frame-navigate', (event) => event.preventDefault());
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.on('page-title-updated', (event) => event.preventDefault());
  const serve = connectPage(window);
  void window.loadURL(`${ORIGIN}/index.html`);
  return { window, serve };
}

export function askBeforeClosing(window: BrowserWindow, quitWarnings: () => readonly string[]): void {
  window.on('close', (event) => {
    if (quitWarnings().length === 0) return;
    event.preventDefault();
    const question = {
      message: 'Quit Sextant?',
      detail: quitWarnings().join('\n'),
      buttons: ['Cancel', 'Quit'],
      cancelId: 0,
      defaultId: 0,
    };
    void dialog
      .showMessageBox(window, { type: 'warning', ...question })
      .then(({ response }) => response === 1 && window.destroy());
  });
}
