// This file chooses the proxy that a download goes through, by the variables that curl and npm read.

const SECURE_VARIABLES = ['https_proxy', 'HTTPS_PROXY', 'npm_config_https_proxy'];
const PLAIN_VARIABLES = ['http_proxy', 'HTTP_PROXY', 'npm_config_proxy'];
const EXCEPTION_VARIABLES = ['no_proxy', 'NO_PROXY', 'npm_config_noproxy'];

export interface Proxy {
  /** The URL may hold a password, so messages give only its `host`. */
  url: URL;
  variable: string;
}

/** An entry is `*`, or a host or domain with an optional port. */
function isExcepted(target: URL, entry: string): boolean {
  if (entry === '*') return true;
  const [, domain = '', port] = /^\*?\.?(.*?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? [];
  const targetPort = target.port || (target.protocol === 'https:' ? '443' : '80');
  if (domain === '' || (port !== undefined && port !== targetPort)) return false;
  return target.hostname === domain || target.hostname.endsWith(`.${domain}`);
}

/** Returns undefined for a direct connection. */
export function proxyFor(target: URL, env: NodeJS.ProcessEnv): Proxy | undefined {
  const exceptions = EXCEPTION_VARIABLES.flatMap((name) => env[name]?.split(/[,\s]+/) ?? []);
  if (exceptions.some((entry) => isExcepted(target, entry))) return undefined;
  const variables = target.protocol === 'https:' ? [...SECURE_VARIABLES, ...PLAIN_VARIABLES] : PLAIN_VARIABLES;
  const variable = variables.find((name) => env[name]);
  if (variable === undefined) return undefined;
  const given = env[variable] ?? '';
  const text = given.includes('://') ? given : `http://${given}`;
  if (!/^https?:/i.test(text) || !URL.canParse(text))
    throw new Error(`${variable} is not the address of an HTTP proxy, such as http://proxy.example.com:3128`);
  return { url: new URL(text), variable };
}
