import { z } from 'zod';
import { limits } from '../limits';

export const nothing = z.undefined();
export const id = z.string().min(1).max(64);
export const title = z.string().trim().min(1).max(limits.nameChars);
export const databaseName = z
  .string()
  .min(1)
  .max(255)
  .regex(/^[^.\0]+$/);
export const collectionName = z.string().min(1).max(1024);
export const deadlineMs = z.int().min(1).max(limits.maxDeadlineMs);

export const bsonBytes = z.custom<Uint8Array>(
  (value) => value instanceof Uint8Array && value.length <= limits.documentBytes,
  'Expected a BSON document of at most 16 MiB',
);

/** BSON documents, back to back in one buffer. */
export const bsonSequence = z.custom<Uint8Array>(
  (value) => value instanceof Uint8Array && value.length <= limits.selectionBytes,
  'Expected at most 32 MiB of documents',
);

export const target = z.strictObject({ connectionId: id, database: databaseName, collection: collectionName });

/** The user has confirmed this write to a production connection. */
export const consent = z.boolean().optional();

export const collectionIdentity = z.strictObject({
  uuid: z.string().max(64).optional(),
  shardKey: z.array(z.string()).readonly(),
});

export const writeRequest = z.strictObject({ target, consent });
/** `identity` is the collection that the user reviewed. The write is refused if the name now belongs to another one. */
export const reviewedWriteRequest = writeRequest.extend({ identity: collectionIdentity.optional() });

// A draft may be longer than a query can be, because text that cannot run must still not be lost.
export const draftText = z.string().max(32 * 1024 * 1024);

export const databaseTarget = target.omit({ collection: true });

export const filePath = z.string().min(1).max(4096);
