// A connection in an exported file. Sextant's own files never hold a secret, but those of Compass may.
import { z } from 'zod';
import { messageOf, SextantError } from '../errors';
import { limits } from '../limits';
import { connectionColors, type ConnectionColor } from './identity';
import { secretNames, type SecretName } from './secret-names';
import { formatUri, parseUri, withOption } from './uri';

export interface ExportedConnection {
  name: string;
  color: ConnectionColor;
  uri: string;
  /** The secrets that the connection needs and the file does not carry. */
  asks: SecretName[];
  readOnly: boolean;
  production: boolean;
}

const TYPE = 'Sextant connections';
const VERSION = 1;

const integer = z
  .union([z.number(), z.string(), z.object({ $numberInt: z.string() }).transform(({ $numberInt }) => $numberInt)])
  .transform(Number);
const envelope = z.object({
  type: z.enum([TYPE, 'Compass Connections']),
  version: integer,
  connections: z.array(z.unknown()).max(limits.importedConnections),
});

const own = z.object({
  name: z.string(),
  color: z.enum(connectionColors).catch('blue'),
  uri: z.string(),
  asks: z.array(z.enum(secretNames)).default([]),
  readOnly: z.boolean().default(false),
  production: z.boolean().default(false),
});

const optional = z.string().nullish();
const compass = z.object({
  favorite: z.object({ name: optional, color: optional }).nullish(),
  connectionOptions: z.object({
    connectionString: z.string(),
    sshTunnel: z
      .object({
        host: optional,
        port: integer.nullish(),
        username: optional,
        password: optional,
        identityKeyFile: optional,
        identityKeyPassphrase: optional,
      })
      .nullish(),
  }),
});

function fromCompass(entry: unknown): ExportedConnection {
  const {
    favorite,
    connectionOptions: { connectionString, sshTunnel: ssh },
  } = compass.parse(entry);
  const tunnel = ssh?.host
    ? {
        sshHost: ssh.host,
        sshPort: String(ssh.port || ''),
        sshUser: ssh.username,
        sshAuth: ssh.identityKeyFile ? 'key' : 'password',
        sshKeyFile: ssh.identityKeyFile,
        sshPassword: ssh.password,
        sshKeyPassphrase: ssh.identityKeyPassphrase,
      }
    : {};
  const parts = Object.entries(tunnel).reduce(
    (all, [name, value]) => withOption(all, name, value ?? ''),
    parseUri(connectionString),
  );
  // Compass numbers its colours, so those that differed there still differ.
  const color = connectionColors[Number(favorite?.color?.replace('color', '')) % connectionColors.length] ?? 'blue';
  return { name: favorite?.name ?? '', color, uri: formatUri(parts), asks: [], readOnly: false, production: false };
}

export function writeConnections(connections: readonly ExportedConnection[]): string {
  return `${JSON.stringify({ type: TYPE, version: VERSION, connections }, undefined, 2)}\n`;
}

/** One bad entry does not keep the others out. No message repeats the file's text, which may hold passwords. */
export function readConnections(text: string): { connections: ExportedConnection[]; problems: string[] } {
  let file: z.infer<typeof envelope>;
  try {
    file = envelope.parse(JSON.parse(text.replace(/^\ufeff/, '')));
  } catch {
    throw new SextantError('UnreadableFile', 'This is not a file of connections exported by Sextant or Compass.');
  }
  if (file.version > VERSION)
    throw new SextantError(
      'UnreadableFile',
      `The file has format version ${file.version}, and this Sextant reads ${VERSION}.`,
    );
  const problems: string[] = [];
  const connections = file.connections.flatMap((entry, index) => {
    try {
      const connection = file.type === TYPE ? own.parse(entry) : fromCompass(entry);
      const { hosts } = parseUri(connection.uri);
      return { ...connection, name: (connection.name.trim() || hosts).slice(0, limits.nameChars) };
    } catch (error) {
      problems.push(
        `Connection ${index + 1} is left out. ${error instanceof SextantError ? messageOf(error) : 'It has no connection string.'}`,
      );
      return [];
    }
  });
  return { connections, problems };
}
