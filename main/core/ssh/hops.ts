// This file lists the SSH servers on the way to a connection's SSH host. The connection's settings outrank the user's
// SSH config.
import { homedir } from 'node:os';
import { SSH_PORT, type SshSettings } from '../../../shared/connections/ssh';
import { SextantError } from '../../../shared/errors';
import { expandHome } from '../files/home-path';
import { localUser, lookUpHost, type HostConfig } from './config';

const MOST_JUMPS = 8;
const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

export interface Hop {
  host: string;
  port: number;
  user: string;
  /** The server is only on the way. The last hop is the connection's own SSH host. */
  isJump: boolean;
  identityFiles: string[];
  /** The socket of the agent to ask. */
  agent?: string;
  caveats: string[];
}

interface Destination {
  alias: string;
  port?: number;
  user?: string;
}

function invalidConfig(problem: string): SextantError {
  return new SextantError('SshConfig', `Your SSH config ${problem}.`);
}

function parseJump(text: string): Destination {
  const [, user, bracketed, plain, port] =
    /^(?:ssh:\/\/)?(?:(.+)@)?(?:\[(.+)\]|([^:\s]+))(?::(\d+))?$/.exec(text.trim()) ?? [];
  const alias = bracketed ?? plain;
  if (!alias) throw invalidConfig(`has the jump host “${text}”, which is not written as [user@]host[:port]`);
  return { alias, user, port: port === undefined ? undefined : Number(port) };
}

/** `ProxyCommand ssh -W %h:%p gate` is how a jump was written before there was ProxyJump. */
function jumpTextOf({ values }: HostConfig): string | undefined {
  const command = values.get('proxycommand')?.replace(/\s+-q\b/, '') ?? '';
  const [, last, first] =
    /^ssh\s+(?:-W\s*\[?%h\]?:%p\s+([^\s-]\S*)|([^\s-]\S*)\s+-W\s*\[?%h\]?:%p)$/.exec(command) ?? [];
  return values.get('proxyjump') ?? last ?? first ?? (command === 'none' ? 'none' : undefined);
}

function expandTokens(text: string, tokens: Readonly<Record<string, string>>): string {
  return text.replace(/%(.)|\$\{(\w+)\}/g, (whole, token?: string, variable?: string) =>
    token === '%' ? '%' : ((token ? tokens[token] : process.env[variable ?? '']) ?? whole),
  );
}

function agentOf(setting: string = 'SSH_AUTH_SOCK'): string | undefined {
  if (setting === 'none') return undefined;
  if (setting.startsWith('$')) return process.env[setting.slice(1)];
  if (setting !== 'SSH_AUTH_SOCK') return setting;
  return process.env.SSH_AUTH_SOCK || (process.platform === 'win32' ? WINDOWS_AGENT : undefined);
}

/** `depth` counts the hops that lie beyond this one. Only the first jump of a list may have jumps of its own. */
async function hopsTo(destination: Destination, depth: number, followsJumps: boolean): Promise<Hop[]> {
  const { alias } = destination;
  if (depth > MOST_JUMPS) throw invalidConfig(`has a ProxyJump that leads to ${alias} in a circle, or too far`);
  const config = await lookUpHost(alias, destination.user);
  const { values, caveats } = config;
  const host = expandTokens(values.get('hostname') ?? '%h', { h: alias });
  const port = destination.port ?? Number(values.get('port') ?? SSH_PORT);
  if (!Number.isInteger(port) || port < 1 || port > 65535)
    throw invalidConfig(`gives ${alias} no port from 1 to 65535`);
  const user = values.get('user') ?? localUser();
  const tokens = { h: host, n: alias, p: String(port), r: user, u: localUser(), d: homedir() };
  const pathOf = (text: string): string => expandHome(expandTokens(text, tokens));
  const jumpText = jumpTextOf(config);
  if (followsJumps && !jumpText && values.has('proxycommand'))
    caveats.push(`Your SSH config gives ${alias} a ProxyCommand, which Sextant does not run.`);
  const identityFiles = config.identityFiles.filter((file) => file !== 'none').map(pathOf);
  const agent = agentOf(pathOf(values.get('identityagent') ?? 'SSH_AUTH_SOCK'));
  const hop: Hop = { host, port, user, isJump: depth > 0, identityFiles, agent, caveats };
  if (!followsJumps || !jumpText || jumpText === 'none') return [hop];
  const jumps = expandTokens(jumpText, tokens).split(',').map(parseJump);
  const before = await Promise.all(jumps.map((jump, index) => hopsTo(jump, depth + 1, index === 0)));
  return [...before.flat(), hop];
}

/** Returns the hops in the order in which they are logged in to. */
export function planHops({ host, port, user }: SshSettings): Promise<Hop[]> {
  return hopsTo({ alias: host, port, user }, 0, true);
}
