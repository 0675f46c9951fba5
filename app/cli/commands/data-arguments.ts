// The commands that move data share these rules for their arguments.
import type { Command, OptionValues } from 'commander';
import { parseNamespace } from '../../../shared/query/target';
import { misuse } from '../misuse';

export const URI_HELP = 'a connection string; no saved connection or its protection applies';

export function isUri(word: string): boolean {
  return /^mongodb(\+srv)?:\/\//.test(word);
}

function looksLikeOption(arg: string): boolean {
  return arg.length > 1 && arg.startsWith('-');
}

export function takesValue(command: Command, arg: string | undefined): boolean {
  return command.options.some((option) => option.long === arg && option.required);
}

/** Returns the option without its `=VALUE`, which may be a password. */
function optionName(arg: string): string {
  return arg.startsWith('--') ? arg.replace(/=.*/s, '') : arg.slice(0, 2);
}

/** Commander would take the next option as the value, so that `--group --dry-run` would run the migrations. */
function refuseMissingValues(command: Command, args: readonly string[]): void {
  args.forEach((arg, index) => {
    if (!takesValue(command, arg)) return;
    const value = args[index + 1];
    if (value === undefined) throw misuse(`${arg} needs a value.`);
    if (looksLikeOption(value)) throw misuse(`${arg} needs a value. Write ${arg}=VALUE if it starts with a dash.`);
  });
}

/** Separates the options from the words. Everything after `--` is a word. */
export function parseDataArguments<Options extends OptionValues>(
  command: Command,
  args: readonly string[],
): { words: string[]; options: Options } {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  refuseMissingValues(command, args.slice(0, end + 1));
  const { operands, unknown } = command.parseOptions(args.slice(0, end));
  // Commander counts a negative number among the operands.
  const stray = [...operands, ...unknown].find(looksLikeOption);
  if (stray !== undefined) {
    const name = optionName(stray);
    const isDeclared = command.options.some(({ long }) => long === name);
    throw misuse(isDeclared ? `${name} takes no value.` : `There is no option ${name} here.`);
  }
  return { words: [...operands, ...args.slice(end + 1)], options: command.opts<Options>() };
}

/** Checks the words against a form such as `dump URI DB DIR`. No message repeats a word, which may hold a password. */
export function expectWords(words: readonly string[], form: string): [string, string, string, ...string[]] {
  const expected = form.split(' ').slice(1);
  if (words.length !== expected.length) throw misuse(`Expected sextant ${form}.`);
  if (!isUri(words[expected.indexOf('URI')] ?? ''))
    throw misuse(`In sextant ${form}, the URI starts with mongodb:// or mongodb+srv://.`);
  if (words.filter(isUri).length > 1) throw misuse(`sextant ${form} takes only one URI.`);
  return words as [string, string, string];
}

/** Accepts a choice in any case of letters, which commander's own `choices` does not. */
export function oneOf<T extends string>(what: string, allowed: readonly T[], given: string): T;
export function oneOf<T extends string>(what: string, allowed: readonly T[], given?: string): T | undefined;
export function oneOf<T extends string>(what: string, allowed: readonly T[], given?: string): T | undefined {
  if (given === undefined) return undefined;
  const found = allowed.find((choice) => choice.toLowerCase() === given.toLowerCase());
  if (!found) throw misuse(`${what} takes ${allowed.join(', ')}.`);
  return found;
}

export function namespaceFrom(text: string): { database: string; collection: string } {
  const namespace = parseNamespace(text);
  if (!namespace) throw misuse('Name the collection as DB.COLLECTION, such as shop.orders.');
  return namespace;
}

export function delimiterFrom(text: string | undefined): string | undefined {
  const delimiter = text === 'tab' || text === '\\t' ? '\t' : text;
  if (delimiter !== undefined && !/^[^"\r\n]$/.test(delimiter))
    throw misuse('--delimiter takes one character, or tab.');
  return delimiter;
}
