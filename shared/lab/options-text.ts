// This file writes a lab run's settings as text to paste into an application.
import { splitSecrets } from '../connections/secrets';
import { withoutSsh } from '../connections/ssh';
import { formatUri, parseUri, withOption } from '../connections/uri';
import { poolOptionNames, uriOptionsOf, type LabSettings } from './settings';

/** The result leaves out the password, and the SSH options that no driver knows. */
export function optionsAsUri(uri: string, settings: LabSettings): string {
  const options: [string, string][] = [...uriOptionsOf(settings), ['timeoutMS', String(settings.deadlineMs)]];
  return formatUri(
    options.reduce(
      (parts, [name, value]) => withOption(parts, name, value),
      withoutSsh(splitSecrets(parseUri(uri)).open),
    ),
  );
}

export function optionsAsGo({
  maxPoolSize,
  minPoolSize,
  maxConnecting,
  maxIdleTimeMS,
  waitQueueTimeoutMS,
  retries,
  deadlineMs,
}: LabSettings): string {
  const setters = [
    'ApplyURI(os.Getenv("MONGODB_URI"))',
    `SetMaxPoolSize(${maxPoolSize})`,
    `SetMinPoolSize(${minPoolSize})`,
    `SetMaxConnecting(${maxConnecting})`,
    `SetMaxConnIdleTime(${maxIdleTimeMS} * time.Millisecond)`,
    `SetRetryReads(${retries})`,
    `SetRetryWrites(${retries})`,
    `SetTimeout(${deadlineMs} * time.Millisecond)`,
  ];
  const note =
    waitQueueTimeoutMS > 0 ? '// Go has no waitQueueTimeoutMS: a checkout waits until the operation’s deadline.\n' : '';
  return `${note}client, err := mongo.Connect(options.Client().\n\t${setters.join('.\n\t')})\n`;
}

export function optionsAsNode(settings: LabSettings): string {
  const lines = [
    ...poolOptionNames.map((name) => `${name}: ${settings[name]}`),
    `retryReads: ${settings.retries}`,
    `retryWrites: ${settings.retries}`,
  ];
  return (
    `const client = new MongoClient(process.env.MONGODB_URI, {\n${lines.map((line) => `  ${line},\n`).join('')}});\n` +
    `// For the deadline, give each read { signal: AbortSignal.timeout(${settings.deadlineMs}), maxTimeMS: ${settings.deadlineMs} }.\n`
  );
}
