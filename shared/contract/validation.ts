import { z } from 'zod';
import { bsonBytes, target, writeRequest } from './common';
import { call } from './define';

export const validationLevel = z.enum(['strict', 'moderate', 'off']);
export const validationAction = z.enum(['error', 'warn', 'errorAndLog']);

export interface Validation {
  /** Empty if there is none. */
  validator: Uint8Array;
  level: z.infer<typeof validationLevel>;
  action: z.infer<typeof validationAction>;
}

export interface ValidationCheck {
  /** Nothing if counting took too long. */
  failing?: number;
  examples: { id: string; reasons: string[] }[];
}

const validation = z.strictObject({ validator: bsonBytes, level: validationLevel, action: validationAction });

export const validationContract = {
  read: call(z.strictObject({ target })).returns<Validation>(),
  /** Only reads. */
  check: call(z.strictObject({ target, validator: bsonBytes })).returns<ValidationCheck>(),
  /** Refused if what is stored is no longer `before`. */
  save: call(writeRequest.extend({ before: validation, after: validation })).returns(),
};
