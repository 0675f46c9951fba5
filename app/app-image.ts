import { app, dialog } from 'electron';
import type { WindowCommand } from './cli/commands/window';
import { printNote } from './cli/terminal';

const MESSAGE = 'Chromium’s sandbox is off.';
const DETAIL =
  'An AppImage turns it off where user namespaces are restricted, as on Ubuntu 24.04. The deb package keeps it on.';

/** The launcher inside an AppImage adds `--no-sandbox` by itself, so the user is asked before a page is loaded. */
export async function mayRunWithoutSandbox({ screenshot }: WindowCommand): Promise<boolean> {
  const isOurAppImage = app.isPackaged && Boolean(process.env.APPIMAGE);
  // Root has no sandbox to lose.
  if (!isOurAppImage || !app.commandLine.hasSwitch('no-sandbox') || process.getuid?.() === 0) return true;
  printNote(`${MESSAGE} ${DETAIL}`);
  // Nobody is there to answer a question while a screenshot is taken.
  if (screenshot) return true;
  const buttons = ['Quit', 'Run without the sandbox'];
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    message: MESSAGE,
    detail: DETAIL,
    buttons,
    cancelId: 0,
    defaultId: 0,
  });
  return response === 1;
}
