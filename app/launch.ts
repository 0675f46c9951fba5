// This file turns a command line into what the window should show.
import { adoptUri } from '../main/connections/saving';
import type { Connections } from '../main/core/connections/connections';
import { PLAYGROUND_ID } from '../shared/connections/identity';
import type { Launch } from '../shared/contract/launch';
import type { WindowCommand } from './cli/commands/window';

export async function planLaunch(command: WindowCommand, connections: Connections): Promise<Launch> {
  const launch: Launch = { open: command.open, screenshot: command.screenshot !== undefined };
  if (command.link) return { ...launch, link: command.link };
  if (command.uri) return { ...launch, ...(await adoptUri(connections, command.uri)) };
  return command.playground || connections.saved.file.value.length === 0
    ? { ...launch, connectionId: PLAYGROUND_ID }
    : launch;
}
