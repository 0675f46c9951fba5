import { SextantError } from '../../shared/errors';

/** This is the error for a wrong command line, which ends the command with exit code 2. */
export function misuse(message: string): SextantError {
  return new SextantError('Usage', message, { hint: 'See sextant --help.' });
}
