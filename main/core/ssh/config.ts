// This file looks a host up in the user's SSH config, as `ssh` would. It runs none of the commands that the config may
// name.
import { readdir, readFile } from 'node:fs/promises';
import { homedir, userInfo } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { glob, LineType, parse, type Directive, type Line, type Match } from 'ssh-config';
import { messageOf } from '../../../shared/errors';
import { expandHome } from '../files/home-path';

/** This is OpenSSH's own limit. */
const MOST_INCLUDE_DEPTH = 16;

export interface HostConfig {
  /** The first value that the file gives each keyword, by the keyword in lower case. */
  values: Map<string, string>;
  identityFiles: string[];
  /** The settings that could not be taken into account. They are worth mentioning if connecting then fails. */
  caveats: string[];
}

export function sshDir(): string {
  return process.env.SEXTANT_SSH_DIR || join(homedir(), '.ssh');
}

export function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run as a user id that has no name.
    return process.env.USER ?? '';
  }
}

function wordsOf(value: Directive['value']): string[] {
  return typeof value === 'string' ? [value] : value.map(({ val }) => val);
}

/** Wildcards are read in the name of the file, not in those of its folders. */
async function filesMatching(pattern: string): Promise<string[]> {
  const path = resolve(sshDir(), expandHome(pattern));
  const names = await readdir(dirname(path)).catch((): string[] => []);
  const isHidden = (name: string): boolean => name.startsWith('.') && !basename(path).startsWith('.');
  const matching = names.filter((name) => !isHidden(name) && glob([basename(path)], name));
  return matching.sort().map((name) => join(dirname(path), name));
}

/** The library's own `compute` follows no Include, and runs programs while the app waits. */
class Lookup implements HostConfig {
  readonly values: Map<string, string> = new Map();
  readonly identityFiles: string[] = [];
  readonly caveats: string[] = [];

  constructor(private readonly alias: string) {}

  async read(path: string, ancestors: readonly string[]): Promise<void> {
    if (ancestors.includes(path) || ancestors.length > MOST_INCLUDE_DEPTH) return;
    let lines: Line[];
    try {
      lines = parse((await readFile(path, 'utf8')).replace(/^\ufeff/, ''));
    } catch (error) {
      const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
      if (!isMissing) this.caveats.push(`${path} could not be read: ${messageOf(error)}.`);
      return;
    }
    await this.#apply(lines, [...ancestors, path]);
  }

  async #apply(lines: readonly Line[], files: readonly string[]): Promise<void> {
    for (const line of lines) {
      if (line.type !== LineType.DIRECTIVE) continue;
      const keyword = line.param.toLowerCase();
      const words = wordsOf(line.value);
      if ('config' in line) {
        const applies = 'criteria' in line ? this.#matches(line) : glob(words, this.alias);
        if (applies) await this.#apply(line.config, files);
      } else if (keyword === 'include') {
        const included = await Promise.all(words.map(filesMatching));
        for (const path of included.flat()) await this.read(path, files);
      } else if (keyword === 'identityfile') this.identityFiles.push(words.join(' '));
      else this.#setFirst(keyword, words.join(' '));
    }
  }

  /** ProxyJump and ProxyCommand compete: whichever comes first shuts the other out. */
  #setFirst(keyword: string, value: string): void {
    const rivals = /^proxy(jump|command)$/.test(keyword) ? ['proxyjump', 'proxycommand'] : [keyword];
    if (!rivals.some((rival) => this.values.has(rival))) this.values.set(keyword, value);
  }

  #matches({ criteria }: Match): boolean {
    const subjects = new Map([
      ['host', this.values.get('hostname')?.replaceAll('%h', this.alias) ?? this.alias],
      ['originalhost', this.alias],
      ['user', this.values.get('user') ?? localUser()],
      ['localuser', localUser()],
    ]);
    const unknown: string[] = [];
    const othersHold = Object.entries(criteria).every(([criterion, patterns]) => {
      const isNegated = criterion.startsWith('!');
      const name = criterion.replace(/^!/, '').toLowerCase();
      const subject = subjects.get(name);
      if (name === 'all' || name === 'final') return !isNegated;
      if (subject !== undefined) return glob(wordsOf(patterns).join(','), subject) !== isNegated;
      unknown.push(name);
      return true;
    });
    if (othersHold && unknown.length > 0)
      this.caveats.push(`Sextant skips the “Match ${unknown.join(' ')}” section of your SSH config.`);
    return othersHold && unknown.length === 0;
  }
}

/** `user` is the one that the connection names, which outranks the file's. */
export async function lookUpHost(alias: string, user?: string): Promise<HostConfig> {
  const lookup = new Lookup(alias);
  if (user) lookup.values.set('user', user);
  await lookup.read(join(sshDir(), 'config'), []);
  return lookup;
}
