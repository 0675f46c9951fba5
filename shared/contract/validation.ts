import { z } from 'zod';
import { bsonBytes, draftText, target, writeRequest } from './common';
import { call } from './define';

export const validationLevel = z.enum(['strict', 'moderate', 'off']);
export const validationAction = z.enum(['error', 'warn', 'errorAndLog']);

export interface Validation {
  /** The validator, which is an empty document if the collection has none. */
  validator: Uint8Array;
  level: z.infer<typeof validationLevel>;
  action: z.infer<typeof validationAction>;
}

export interface ValidationCheck {
  /** The number of documents that fail, or undefined if counting took too long. */
  failing?: number;
  examples: { id: string; reasons: string[] }[];
}

const validation = z.strictObject({ validator: bsonBytes, level: validationLevel, action: validationAction });

export const validatorDraft = z.strictObject({
  text: draftText,
  level: validationLevel,
  action: validationAction,
  /** The stored validator had this text when the draft was begun. */
  begunOn: draftText,
});

export const validationContract = {
  read: call(z.strictObject({ target })).returns<Validation>(),
  /** This call writes nothing. */
  check: call(z.strictObject({ target, validator: bsonBytes })).returns<ValidationCheck>(),
  /** The save is refused if the stored validation is no longer `before`. */
  save: call(writeRequest.extend({ before: validation, after: validation })).returns(),
};
