import type { Command } from 'commander';

/** A command that opens no window, with its arguments read and checked. */
export interface HeadlessCommand {
  name: string;
  /** Resolves to the exit code. The driver is loaded only now, so that help and mistakes are answered at once. */
  run(): Promise<number>;
}

export interface CommandDefinition<Read = HeadlessCommand> {
  /** Declares the command's arguments, options and help. Commander keeps what it parses, so each call makes a new one. */
  declare(): Command;
  /** Checks the arguments that follow the command's name, and resolves their paths from `cwd`. */
  read(args: readonly string[], cwd: string): Read;
}
