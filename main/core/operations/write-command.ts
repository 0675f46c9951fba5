import { MongoServerError, type Document } from 'mongodb';
import type { Scope, WriteScope } from './operation';

export interface WriteReply {
  n: number;
  nModified?: number;
  upserted?: { _id: unknown }[];
  writeErrors?: { index: number; code: number; errmsg: string }[];
}

/**
 * Sends a command that writes. The driver adds neither a write concern nor a comment to a bare command, and does not
 * fail one whose statements were refused, so this does both.
 */
export async function writeCommand(
  { db, options }: WriteScope,
  database: string,
  command: Document,
): Promise<Document> {
  const reply = await db(database).command({ ...command, ...writeFields(options, command) }, options);
  // `bulkWrite` lists its refusals among the results of its cursor.
  const results = reply.nErrors ? (reply.cursor as { firstBatch: Document[] }).firstBatch : undefined;
  const [refusal] = results
    ? [results.find(({ ok }) => !ok) ?? { errmsg: 'The server refused a part of the command.' }]
    : ((reply.writeErrors ?? []) as Document[]);
  if (refusal) throw new MongoServerError(refusal);
  return reply;
}

export function writeFields({ writeConcern, comment }: Scope['options'], own: Document = {}): Document {
  const { w, journal: j, wtimeoutMS: wtimeout } = writeConcern ?? {};
  const concern = Object.fromEntries(Object.entries({ w, j, wtimeout }).filter(([, value]) => value !== undefined));
  return {
    ...(!('comment' in own) && { comment }),
    ...(writeConcern && !('writeConcern' in own) && { writeConcern: concern }),
  };
}
