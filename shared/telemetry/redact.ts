// What of an error's text may be kept.

const ERROR_CHARS = 400;

export function withoutCredentials(message: string): string {
  return message.includes('://') ? message.replace(/(mongodb(?:\+srv)?:\/\/)\S*@/g, '$1*****@') : message;
}

/** For an error of the network or of the driver, which holds addresses and no data. */
export function plainError(message: string): string {
  return withoutCredentials(message.slice(0, ERROR_CHARS * 4)).slice(0, ERROR_CHARS);
}

/**
 * A server's error may quote the user's data in any way, so all from the first brace, quote, digit or
 * colon on is left out. One that may repeat a whole command, password and all, is cut even with `values`.
 */
export function serverError(codeName: string, message: string, values: boolean): string {
  const cause = message.replace(/^.*:: caused by :: /s, '').replace(/^E11000 /, '');
  const end = cause.search(values && !/to execute command|pwd|password/i.test(cause) ? /$/ : /[{["'\d:]/);
  return plainError(
    `${codeName}: ${end < 0 || end === cause.length ? cause : `${cause.slice(0, end).trimEnd()} …`}`.replace(/: $/, ''),
  );
}

/** For a command's error that was recorded with its values. */
export function withoutValues(error: string): string {
  const [, codeName, message = ''] = /^([A-Z]\w+): (.*)/s.exec(error) ?? [];
  return codeName === undefined ? error : serverError(codeName, message, false);
}
