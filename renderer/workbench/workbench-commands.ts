import { ArrowLeft, ArrowRight, ClipboardCopy, Undo2, X } from 'lucide-react';
import type { Tab } from '../../shared/contract/tabs/kinds';
import type { Command } from '../core/registry/command';
import { canReopenTab, reopenTab, stepTab } from '../core/tabs/tab-store';
import { call } from '../ipc';
import { copyText } from '../ui/toasts';
import { closeTab } from './close-tabs';
import { showPalette } from './Palette';

function hasTab(tab: Tab | undefined): boolean {
  return tab !== undefined;
}

/** These commands act on the window itself, so they belong to no feature. */
export const workbenchCommands: Command[] = [
  {
    id: 'workbench.palette',
    label: 'Command palette',
    keys: ['$mod+K'],
    hiddenFromPalette: true,
    menus: [{ menu: 'nativeView', group: 'navigate', order: 10 }],
    run: showPalette,
  },
  {
    id: 'workbench.closeTab',
    label: 'Close the tab',
    icon: X,
    keys: ['$mod+W'],
    menus: [{ menu: 'nativeFile', group: 'tabs', order: 10 }],
    when: hasTab,
    run: (tab) => tab && closeTab(tab.id),
  },
  {
    id: 'workbench.reopenTab',
    label: 'Reopen the closed tab',
    icon: Undo2,
    keys: ['$mod+Shift+T'],
    menus: [{ menu: 'nativeFile', group: 'tabs', order: 20 }],
    when: canReopenTab,
    run: reopenTab,
  },
  {
    id: 'workbench.nextTab',
    label: 'Next tab',
    icon: ArrowRight,
    // macOS keeps Cmd+Tab for itself, so Tab goes with Ctrl there too.
    keys: ['$mod+PageDown', 'Control+Tab'],
    menus: [{ menu: 'nativeView', group: 'navigate', order: 20 }],
    when: hasTab,
    run: () => stepTab(1),
  },
  {
    id: 'workbench.previousTab',
    label: 'Previous tab',
    icon: ArrowLeft,
    keys: ['$mod+PageUp', 'Control+Shift+Tab'],
    menus: [{ menu: 'nativeView', group: 'navigate', order: 30 }],
    when: hasTab,
    run: () => stepTab(-1),
  },
  {
    id: 'workbench.copyDiagnostics',
    label: 'Copy diagnostics',
    icon: ClipboardCopy,
    run: () => copyText('the diagnostics', () => call('launch.diagnostics', undefined)),
  },
];
