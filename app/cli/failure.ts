import { errorData, errorText } from '../../shared/errors';

/** Writes the cause to standard error, and returns the exit code. */
export function reportFailure(error: unknown): number {
  const data = errorData(error);
  process.stderr.write(`sextant: ${errorText(data)}\n`);
  return data.name === 'Usage' ? 2 : 1;
}
