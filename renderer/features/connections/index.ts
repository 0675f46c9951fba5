import { Copy, Download, Pencil, Plug, Plus, RotateCcw, Trash2, Unplug, Upload } from 'lucide-react';
import { PLAYGROUND_ID } from '../../../shared/connections/identity';
import { whenOpen } from '../../core/commands/conditions';
import { connect, disconnect } from '../../core/connections/connect';
import { isOpen } from '../../core/connections/connection-store';
import type { Places } from '../../core/registry/command';
import { registerFeature } from '../../core/registry/registry';
import { call } from '../../ipc';
import { lazyView } from '../../ui/lazy-view';
import { copyText } from '../../ui/toasts';
import {
  editConnection,
  exportConnections,
  importConnections,
  removeConnection,
  resetPlayground,
} from './connection-actions';
import { Welcome } from './Welcome';

function isPlayground({ connection }: Places['connection']): boolean {
  return connection.id === PLAYGROUND_ID;
}

registerFeature({
  onLaunch: ({ link }) => {
    if (link !== undefined) void import('./link').then(({ openLink }) => openLink(link));
  },
  commands: [
    {
      id: 'connections.new',
      label: 'New connection',
      icon: Plus,
      keys: ['$mod+N'],
      menus: [{ menu: 'nativeFile', group: 'open', order: 10 }],
      run: () => editConnection(),
    },
    {
      id: 'connections.import',
      label: 'Import connections…',
      icon: Upload,
      menus: [
        { menu: 'nativeFile', group: 'open', order: 20 },
        { menu: 'settings', group: 'connections', order: 10 },
      ],
      run: importConnections,
    },
    {
      id: 'connections.export',
      label: 'Export connections…',
      icon: Download,
      menus: [
        { menu: 'nativeFile', group: 'open', order: 30 },
        { menu: 'settings', group: 'connections', order: 20 },
      ],
      run: exportConnections,
    },
  ],
  menuItems: [
    {
      id: 'connections.connect',
      label: 'Connect',
      icon: Plug,
      menu: 'connection',
      group: 'use',
      order: 10,
      when: ({ connection }) => !isOpen(connection) && connection.status.state !== 'connecting',
      run: ({ connection }) => connect(connection.id),
    },
    {
      id: 'connections.disconnect',
      label: 'Disconnect',
      icon: Unplug,
      menu: 'connection',
      group: 'use',
      order: 90,
      when: ({ connection }) => connection.status.state !== 'closed',
      run: ({ connection }) => disconnect(connection.id),
    },
    {
      id: 'connections.edit',
      label: 'Edit…',
      icon: Pencil,
      menu: 'connection',
      group: 'manage',
      order: 10,
      when: (place) => !isPlayground(place),
      run: ({ connection }) => editConnection(connection),
    },
    {
      id: 'connections.remove',
      label: 'Remove…',
      icon: Trash2,
      menu: 'connection',
      group: 'manage',
      order: 20,
      when: (place) => !isPlayground(place),
      run: ({ connection }) => removeConnection(connection),
    },
    {
      id: 'connections.copyPlaygroundUri',
      label: 'Copy connection string',
      icon: Copy,
      menu: 'connection',
      group: 'manage',
      order: 30,
      when: (place) => isPlayground(place) && whenOpen(place),
      run: () => copyText('the connection string', () => call('connections.playgroundUri', undefined)),
    },
    {
      id: 'connections.resetPlayground',
      label: 'Reset…',
      icon: RotateCcw,
      menu: 'connection',
      group: 'manage',
      order: 40,
      when: isPlayground,
      run: resetPlayground,
    },
  ],
  widgets: [
    { slot: 'emptyWorkspace', order: 10, View: Welcome },
    { slot: 'connectionFailure', order: 10, View: lazyView(async () => (await import('./ConnectionFailure')).default) },
  ],
});
