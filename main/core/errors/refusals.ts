import { MongoServerError } from 'mongodb';

/** A refusal of one statement has this code, and no name. */
export const DUPLICATE_KEY = 11000;
export const ATLAS_ERROR = 8000;

export function isRefusal(error: unknown, ...codeNames: string[]): boolean {
  return error instanceof MongoServerError && codeNames.includes(error.codeName ?? '');
}

/** Returns undefined if the server refuses for one of these reasons. */
export function undefinedIfRefused<T>(codeNames: string[], request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (isRefusal(error, ...codeNames)) return undefined;
    throw error;
  });
}

/**
 * These codes mean that the account, or the plan of a hosted service, does not allow the command. Atlas's shared tiers
 * have a code of their own.
 */
const NOT_ALLOWED_CODES = [13, ATLAS_ERROR];

/**
 * Returns true if Atlas refuses the command only for its time limit, so that it may be sent again with a shorter one.
 */
export function refusesTimeLimit(error: unknown): boolean {
  return (
    error instanceof MongoServerError &&
    error.code === ATLAS_ERROR &&
    /^(?!.*not authorized).*maxTimeMS/is.test(error.message)
  );
}

export function isNotAllowed(error: unknown): boolean {
  return (
    error instanceof MongoServerError && NOT_ALLOWED_CODES.includes(Number(error.code)) && !refusesTimeLimit(error)
  );
}

/** Returns undefined if the account may not ask. */
export function ifAllowed<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (isNotAllowed(error)) return undefined;
    throw error;
  });
}

/**
 * These are CommandNotFound, CommandNotSupported and NotImplemented, and DocumentDB's two codes for a missing feature.
 */
const UNSUPPORTED_CODES = [59, 115, 238, 301, 303];
/** BadValue and IllegalOperation have many meanings, which only their words tell apart. */
const VAGUE_CODES = [2, 20];
const UNSUPPORTED_WORDS = /not (currently )?supported|does not support|only allowed on a replica set/i;

/** Returns true if the server does not have what was asked for. Compatible servers often say so in words alone. */
export function isUnsupported(error: unknown): boolean {
  if (!(error instanceof MongoServerError)) return false;
  const code = Number(error.code);
  // The refusal of one statement has its place in the batch, and may quote a document.
  const saysSo = VAGUE_CODES.includes(code) && !('index' in error) && UNSUPPORTED_WORDS.test(error.message);
  return UNSUPPORTED_CODES.includes(code) || saysSo;
}

/** Returns undefined if the account may not ask, or the server does not have what is asked for. */
export function ifAvailable<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (isNotAllowed(error) || isUnsupported(error)) return undefined;
    throw error;
  });
}
