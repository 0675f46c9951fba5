// A connection string, split into the fields of a form.
import { ConnectionString } from 'mongodb-connection-string-url';
import { messageOf, SextantError } from '../errors';
import { limits } from '../limits';

export interface UriParts {
  srv: boolean;
  /** The hosts, separated by commas. */
  hosts: string;
  username: string;
  password: string;
  database: string;
  options: (readonly [name: string, value: string])[];
}

function invalid(message: string, hint?: string): SextantError {
  return new SextantError('InvalidUri', message, { hint });
}

function checkHost(host: string): void {
  if (host === '') throw invalid('A host name is missing.');
  const match = /^(?:\[[^\]]+\]|[^:]+\.sock|[^:\s]+)(?::(\d+))?$/.exec(host);
  const port = Number(match?.[1] ?? 27017);
  // The text is not repeated: without its @, a user name and password would land here.
  if (!match || port < 1 || port > 65535)
    throw invalid('Write each host as name or name:port, with a port from 1 to 65535.');
}

export function parseUri(text: string): UriParts {
  if (text.length > limits.uriChars) throw invalid(`A connection string is at most ${limits.uriChars} characters.`);
  const uri = text.trim().replace(/^(["'])(.*)\1$/, '$2');
  if (!/^mongodb(\+srv)?:\/\//.test(uri))
    throw invalid('A connection string starts with mongodb:// or mongodb+srv://.');
  let parts: UriParts;
  try {
    const parsed = new ConnectionString(uri);
    parts = {
      srv: parsed.isSRV,
      hosts: parsed.hosts.join(','),
      username: decodeURIComponent(parsed.username),
      password: decodeURIComponent(parsed.password),
      database: decodeURIComponent(parsed.pathname.slice(1)),
      options: [...parsed.searchParams],
    };
    // An unescaped / or ? in a password moves the rest of it into the path or an option's name.
    if (parsed.pathname.includes('@') || parts.options.some(([name]) => name.includes('@')))
      throw new Error('unescaped');
  } catch (error) {
    if (!uri.includes('@') || /srv URI|empty userinfo/.test(messageOf(error)))
      throw invalid(`${messageOf(error).replace(uri, 'it')}.`);
    throw invalid(
      'The user name or password has a character that must be percent-encoded.',
      '@ is %40, : is %3A and / is %2F. In the window, the Password field encodes it for you.',
    );
  }
  parts.hosts.split(',').forEach(checkHost);
  return parts;
}

function encodeOption(text: string): string {
  return encodeURIComponent(text).replace(/%(3A|2C|2F)/g, decodeURIComponent);
}

export function formatUri({ srv, hosts, username, password, database, options }: UriParts): string {
  const login = encodeURIComponent(username) + (password && `:${encodeURIComponent(password)}`);
  const query = options.map(([name, value]) => `${encodeOption(name)}=${encodeOption(value)}`).join('&');
  const scheme = srv ? 'mongodb+srv' : 'mongodb';
  return `${scheme}://${login && `${login}@`}${hosts.trim().replace(/\s*,\s*/g, ',')}/${encodeURIComponent(database)}${query && `?${query}`}`;
}

function isNamed(name: string): (option: UriParts['options'][number]) => boolean {
  return ([other]) => other.toLowerCase() === name.toLowerCase();
}

export function optionOf(parts: UriParts, name: string): string | undefined {
  return parts.options.find(isNamed(name))?.[1];
}

export function optionsOf(parts: UriParts, name: string): string[] {
  return parts.options.filter(isNamed(name)).map(([, value]) => value);
}

/** Sets an option where it first stands, and removes any other copy. An empty value removes it. */
export function withOption(parts: UriParts, name: string, value: string): UriParts {
  const named = isNamed(name);
  const index = parts.options.findIndex(named);
  const others = parts.options.filter((option) => !named(option));
  return {
    ...parts,
    options: value === '' ? others : others.toSpliced(index < 0 ? others.length : index, 0, [name, value]),
  };
}

/** Returns the same connection string, changed to reach only the member at `address`. */
export function directTo(parts: UriParts, address: string): UriParts {
  const alone = [
    'replicaSet',
    'srvMaxHosts',
    'srvServiceName',
    'readPreference',
    'readPreferenceTags',
    'maxStalenessSeconds',
  ].map((name) => name.toLowerCase());
  const direct = withOption(
    { ...parts, options: parts.options.filter(([name]) => !alone.includes(name.toLowerCase())) },
    'directConnection',
    'true',
  );
  // An SRV address turns TLS on by itself; a plain one does not.
  const impliedTls = parts.srv && (optionOf(parts, 'tls') ?? optionOf(parts, 'ssl')) === undefined;
  return { ...(impliedTls ? withOption(direct, 'tls', 'true') : direct), srv: false, hosts: address };
}
