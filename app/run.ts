import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { app, nativeTheme, safeStorage, type BrowserWindow } from 'electron';
import { AppLog } from '../main/app-log/app-log';
import { summarizeError } from '../main/app-log/error-summary';
import { diagnosticsReport } from '../main/app-log/report';
import { logBackend, logThrown } from '../main/app-log/watch';
import { Backend, type ShellHandlers } from '../main/backend';
import { Signal } from '../main/core/async/signal';
import { stopSignals } from '../main/core/platform/stop-signals';
import type { Launch } from '../shared/contract/launch';
import { messageOf } from '../shared/errors';
import type { WindowCommand } from './cli/commands/window';
import { QUIT_MESSAGE } from './cli/quit-message';
import { reportFailure } from './cli/terminal';
import { copyDiagnostics, describeShell, logShell } from './diagnostics';
import { systemFiles } from './files';
import { systemKeychain } from './keychain';
import { planLaunch } from './launch';
import { onLink } from './links';
import { installMenu } from './menu';
import type { MenuActions } from './menu-template';
import { askBeforeClosing, type AppWindow } from './window';

// A server that has stopped answering must not keep the app from quitting.
const QUIT_MS = 10_000;

async function screenshot(window: BrowserWindow, file: string, failure: string | undefined): Promise<number> {
  if (failure !== undefined) return reportFailure(failure);
  try {
    await writeFile(file, (await window.webContents.capturePage()).toPNG());
    process.stderr.write(`sextant: wrote ${file}\n`);
    return 0;
  } catch (error) {
    return reportFailure(`The screenshot could not be written: ${messageOf(error)}`);
  }
}

async function serveWindow(command: WindowCommand, bundleDir: string, shown: AppWindow, log: AppLog): Promise<void> {
  const { window } = shown;
  const keychain = systemKeychain(safeStorage, process.platform, app.commandLine.getSwitchValue('password-store'));
  const files = systemFiles(window, bundleDir, command.profileDir);
  const backend = await Backend.open(command.profileDir, keychain, files);
  logBackend(log, backend);
  const { connections } = backend;
  const { settings } = backend.profile;
  nativeTheme.themeSource = settings.value.theme;
  settings.changed.listen(({ theme }) => (nativeTheme.themeSource = theme));

  let quitting = false;
  const quit = async (code: number): Promise<void> => {
    if (quitting) return;
    quitting = true;
    setTimeout(() => app.exit(code), QUIT_MS);
    log.info('Quitting');
    await backend.close().catch((error: unknown) => logThrown(log, 'Quitting failed', error));
    await log.close();
    app.exit(code);
  };

  const diagnostics = (): Promise<string> => diagnosticsReport(describeShell(), connections, log);
  let pending = await planLaunch(command, connections);
  let quitWarnings: readonly string[] = [];
  const launched = new Signal<Launch>();
  const chosenInMenu = new Signal<string>();
  const menuActions: MenuActions = {
    runCommand: (id) => chosenInMenu.emit(id),
    copyDiagnostics: () => void diagnostics().then((report) => copyDiagnostics(window, report)),
    showLog: () => files.reveal(log.path),
  };
  let watched = false;
  const shell: ShellHandlers = {
    launch: {
      watch: (_, emit) => {
        watched = true;
        emit(pending);
        // A reloaded page restores its tabs, and must not be sent the same request again.
        pending = { screenshot: pending.screenshot };
        return launched.listen(emit);
      },
      menu: (commands, emit) => {
        installMenu(menuActions, commands);
        return chosenInMenu.listen(emit);
      },
      quitWarnings: (warnings) => void (quitWarnings = warnings),
      diagnostics,
      pageError: ({ name, places }) => log.error(`Uncaught in the page: ${summarizeError({ name }, places)}`),
      readyForScreenshot: async ({ failure }) => {
        if (command.screenshot) await quit(await screenshot(window, command.screenshot, failure));
      },
    },
  };

  // The page would ask for this a moment later. One that needs a password is left to it.
  const { connectionId, secrets } = pending;
  if (backend.connections.list().some(({ id, asks }) => id === connectionId && asks.every((name) => secrets?.[name])))
    void backend.connections.connect(connectionId ?? '', secrets);
  shown.serve((send) => backend.attach(shell, send));
  // The Help menu must work even if the page never starts, and so never sends its commands.
  installMenu(menuActions, { file: [], view: [] });
  askBeforeClosing(window, () => quitWarnings);

  const bringUp = (launch: Launch): void => {
    if (window.isMinimized()) window.restore();
    window.focus();
    if (watched) launched.emit(launch);
    else pending = { ...pending, ...launch };
  };
  onLink((link) => bringUp({ link, screenshot: false }));
  app.on('second-instance', (_event, _argv, _cwd, other) => {
    if (!(other as WindowCommand).screenshot)
      planLaunch(other as WindowCommand, connections).then(bringUp, reportFailure);
  });
  app.on('will-quit', (event) => {
    event.preventDefault();
    void quit(0);
  });
  const quitWithoutAsking = (): void => {
    quitWarnings = [];
    app.quit();
  };
  for (const ending of ['disconnect', ...stopSignals(process.platform)]) process.on(ending, quitWithoutAsking);
  process.on('message', (message) => message === QUIT_MESSAGE && quitWithoutAsking());
  // When Windows logs off or shuts down, Electron sends none of its events for quitting.
  window.on('session-end', () => void quit(0));
}

export async function runApp(command: WindowCommand, bundleDir: string, shown: AppWindow): Promise<void> {
  const log = await AppLog.open(join(command.profileDir, 'logs'));
  logShell(log, shown.window);
  try {
    await serveWindow(command, bundleDir, shown, log);
  } catch (error) {
    logThrown(log, 'Starting failed', error);
    await log.close();
    throw error;
  }
}
