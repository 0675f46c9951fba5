// This file writes the command's messages to standard error.
import { errorData, errorText, type ErrorData } from '../../shared/errors';

export const CLEAR_LINE = '\r\x1b[K';

/** Text from a file or a server must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function printNote(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}sextant: ${printable(text)}\n`);
}

/** Writes the cause, and returns the exit code. */
export function reportError(data: ErrorData): number {
  printNote(errorText(data));
  return data.name === 'Usage' ? 2 : 1;
}

export function reportFailure(error: unknown): number {
  return reportError(errorData(error));
}

/** The exit code of a command that Ctrl-C has stopped. */
export const INTERRUPTED = 130;
