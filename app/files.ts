import { join } from 'node:path';
import { BrowserWindow, dialog, shell } from 'electron';
import type { Files } from '../main/files';

export function systemFiles(bundleDir: string): Files {
  const parent = (): BrowserWindow => BrowserWindow.getAllWindows()[0] as BrowserWindow;
  return {
    chooseToOpen: async (title) =>
      (await dialog.showOpenDialog(parent(), { title, properties: ['openFile'] })).filePaths[0],
    chooseToSave: async (title, name) =>
      (await dialog.showSaveDialog(parent(), { title, defaultPath: name })).filePath || undefined,
    chooseFolder: async (title) =>
      (await dialog.showOpenDialog(parent(), { title, properties: ['openDirectory', 'createDirectory'] })).filePaths[0],
    reveal: (path) => shell.showItemInFolder(path),
    probe: join(bundleDir, '..', 'probe', 'sextant-probe.mjs'),
  };
}
