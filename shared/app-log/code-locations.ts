// This file finds where in the code an error was thrown, and keeps none of the error's message.

export const MOST_CODE_LOCATIONS = 5;

/** Matches a file's name without its folder, followed by a line and a column. */
export const CODE_LOCATION = /^[\w.-]{1,80}\.[cm]?[jt]sx?:\d{1,7}:\d{1,7}$/;

/** Function names are left out, because a function can be named after a document's key. */
export function codeLocationsOf(error: unknown): string[] {
  if (!(error instanceof Error) || typeof error.stack !== 'string') return [];
  // A stack begins with the message, which can quote a document whose text looks like a stack.
  const messageAt = error.stack.indexOf(error.message);
  if (messageAt < 0) return [];
  const lines = error.stack.slice(messageAt + error.message.length).split('\n');
  return lines
    .slice(lines.findLastIndex((line) => !line.startsWith('    at ')) + 1)
    .map((line) => line.replace(/\)$/, '').split(/[/\\]/).at(-1) ?? '')
    .filter((place) => CODE_LOCATION.test(place))
    .slice(0, MOST_CODE_LOCATIONS);
}
