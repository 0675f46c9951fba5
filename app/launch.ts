// From a command line to what the window should show.
import type { SavedConnections } from '../main/connections/saved';
import { PLAYGROUND_ID } from '../shared/connections/identity';
import { namesOf, splitSecrets } from '../shared/connections/secrets';
import { formatUri, parseUri } from '../shared/connections/uri';
import type { Launch } from '../shared/contract/launch';
import { limits } from '../shared/limits';
import type { WindowCommand } from './cli/arguments';

/** A URI becomes a saved connection, so that its tabs can come back. Its secrets are used once and not kept. */
async function adopt(uri: string, saved: SavedConnections): Promise<Pick<Launch, 'connectionId' | 'secrets'>> {
  const parts = parseUri(uri);
  const { open, secrets } = splitSecrets(parts);
  const known = saved.file.value.find((connection) => connection.uri === formatUri(open));
  const name = (open.hosts.split(',')[0] ?? '').slice(0, limits.nameChars);
  const connectionId = known?.id ?? (await saved.save({ name, color: 'blue', uri: formatUri(parts), remember: false }));
  return { connectionId, secrets: namesOf(secrets).length > 0 ? secrets : undefined };
}

export async function planLaunch(command: WindowCommand, saved: SavedConnections): Promise<Launch> {
  const launch: Launch = { open: command.open, screenshot: command.screenshot !== undefined };
  if (command.link) return { ...launch, link: command.link };
  if (command.uri) return { ...launch, ...(await adopt(command.uri, saved)) };
  return command.playground || saved.file.value.length === 0 ? { ...launch, connectionId: PLAYGROUND_ID } : launch;
}
