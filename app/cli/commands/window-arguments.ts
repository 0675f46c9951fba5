// The window and the playground share these rules for their arguments.
import { resolve } from 'node:path';
import type { Command, OptionValues } from 'commander';
import { defaultProfileDir } from '../../../main/core/storage/profile-dir';
import { isChromiumSwitch } from '../electron-arguments';
import { misuse } from '../misuse';
import { takesValue } from './data-arguments';

/** Separates the options from the one word that may stand among them, and leaves out Chromium's switches. */
export function parseWindowArguments<Options extends OptionValues>(
  command: Command,
  args: readonly string[],
): { word?: string; options: Options } {
  if (args.includes('--')) throw misuse('There is no option --.');
  if (takesValue(command, args.at(-1))) throw misuse(`${args.at(-1)} needs a value.`);
  for (const option of command.options.filter(({ required }) => required)) {
    command.on(`option:${option.name()}`, (value: string) => {
      if (!value || value.startsWith('--')) throw misuse(`${option.long} needs a value.`);
    });
  }
  const { operands, unknown } = command.parseOptions([...args]);
  const words = [...operands, ...unknown].filter((arg) => !isChromiumSwitch(arg));
  const stray = words.find((word) => word.startsWith('-'));
  if (stray !== undefined) throw misuse(`There is no option ${stray.replace(/=.*/s, '')}.`);
  if (words.length > 1) throw misuse('Expected at most one connection string or command.');
  return { word: words[0], options: command.opts<Options>() };
}

export function profileDirFrom(given: string | undefined, cwd: string): string {
  return resolve(cwd, given ?? defaultProfileDir());
}
