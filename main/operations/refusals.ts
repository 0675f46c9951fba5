import { MongoServerError } from 'mongodb';

/** A refusal of one statement has this code, and no name. */
export const DUPLICATE_KEY = 11000;

export function isRefusal(error: unknown, ...codeNames: string[]): boolean {
  return error instanceof MongoServerError && codeNames.includes(error.codeName ?? '');
}

/** Nothing where the server refuses for one of these reasons. */
export function unless<T>(codeNames: string[], request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (isRefusal(error, ...codeNames)) return undefined;
    throw error;
  });
}

/** Nothing where the account may not ask. */
export function ifAllowed<T>(request: Promise<T>): Promise<T | undefined> {
  return unless(['Unauthorized'], request);
}
