import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

// The first run of a new executable can wait for a virus scanner.
const ANSWER_MS = 60_000;

export interface MongodVersion {
  major: number;
  minor: number;
  /** The version as the executable prints it, such as `8.2.6`. */
  text: string;
}

/** Reads the output of `mongod --version`. */
export function parseMongodVersion(output: string): MongodVersion | undefined {
  const [, text, major, minor] = /^db version v((\d+)\.(\d+)\S*)/m.exec(output) ?? [];
  return text === undefined ? undefined : { major: Number(major), minor: Number(minor), text };
}

const versions: Map<string, MongodVersion> = new Map();

/** Asks each executable once. Returns undefined if it does not run, or does not answer as mongod does. */
export async function mongodVersion(executable: string): Promise<MongodVersion | undefined> {
  const known = versions.get(executable);
  if (known) return known;
  const asked = promisify(execFile)(executable, ['--version'], { timeout: ANSWER_MS, windowsHide: true });
  const { stdout } = await asked.catch(() => ({ stdout: '' }));
  const version = parseMongodVersion(stdout);
  if (version) versions.set(executable, version);
  return version;
}
