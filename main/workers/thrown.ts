// A message between threads keeps only the text of an error, so the rest of what describes it travels as plain data.
import { messageOf, SextantError, type ErrorData } from '../../shared/errors';

export interface Thrown extends Pick<
  NodeJS.ErrnoException,
  'name' | 'message' | 'stack' | 'code' | 'path' | 'syscall'
> {
  /** Only a `SextantError` has this. */
  data?: ErrorData;
}

export function packError(error: unknown): Thrown {
  if (!(error instanceof Error)) return { name: 'Error', message: messageOf(error) };
  const { name, message, stack, code, path, syscall } = error as NodeJS.ErrnoException;
  return { name, message, stack, code, path, syscall, data: error instanceof SextantError ? error.data : undefined };
}

export function unpackError({ name, message, stack, code, path, syscall, data }: Thrown): Error {
  if (data) return Object.assign(new SextantError(name, message, data), { stack });
  return Object.assign(new Error(message), { name, stack, code, path, syscall });
}
