// `npm run dev` builds the main process from this entry. It is all that differs from the real app, which never has it.
import { BrowserWindow } from 'electron';
import '../index';
import { RELOAD_MESSAGE } from './reload-message';

process.on('message', (message) => {
  if (message !== RELOAD_MESSAGE) return;
  for (const window of BrowserWindow.getAllWindows()) window.webContents.reloadIgnoringCache();
});
