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

/** The account, or the plan of a hosted service, does not allow it. Atlas's shared tiers have an error of their own. */
const NOT_ALLOWED = ['Unauthorized', 'AtlasError'];

export function isNotAllowed(error: unknown): boolean {
  return isRefusal(error, ...NOT_ALLOWED);
}

/** Nothing where the account may not ask. */
export function ifAllowed<T>(request: Promise<T>): Promise<T | undefined> {
  return unless(NOT_ALLOWED, request);
}
