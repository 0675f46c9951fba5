import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Timestamp } from 'mongodb';
import { concatBytes } from '../../shared/bson/bytes';
import { valueOf } from '../../shared/bson/decode';
import { encodeDocument } from '../../shared/bson/encode';
import { BsonNode } from '../../shared/bson/node';
import { hasEmptyTimestamp } from '../../shared/bson/validate';
import { arrayOf, single } from '../../shared/bson/value';
import { compileBulk, emptyBulk } from '../../shared/bulk/draft';
import { encodeBulk } from '../../shared/bulk/write';
import { printValue } from '../../shared/syntax/print';
import { bytesOf, nodeOf } from '../../shared/testing/documents';
import { driverDocument } from '../core/operations/driver-values';
import { openPage, queryOf, textsOf } from './page';
import { scratchDir } from './server';

/** Shell syntax shows every byte, so equal texts are equal documents. */
export const textOf = (document: BsonNode | Uint8Array) =>
  printValue(valueOf(document instanceof BsonNode ? document : BsonNode.document(document)));

export const sequenceOf = (...texts: string[]) => concatBytes(texts.map(bytesOf));

export const bulkOf = ({ upsert = false, ...texts }) =>
  encodeBulk(
    compileBulk(texts.update ? 'update' : 'delete', { upsert, texts: { ...emptyBulk.texts, ...texts } }).write,
  );

/** Gives a collection's documents as stored bytes, through the test's own client. */
export function storedCollection(client, database: string, name: string) {
  const collection = client.db(database).collection(name);
  const nodes = async (filter = {}) =>
    (await collection.find(filter, { raw: true, enableUtf8Validation: false }).toArray()).map((bytes) =>
      BsonNode.document(bytes),
    );
  return {
    collection,
    nodes,
    texts: async (filter = {}) => (await nodes(filter)).map(textOf),
    store: (documents: (string | BsonNode)[]) => {
      const values = documents.map((document) => valueOf(typeof document === 'string' ? nodeOf(document) : document));
      const list = driverDocument(single('documents', arrayOf(values))).get('documents');
      // Older servers refuse the option, so it is sent only where it matters.
      const exact = values.some((value) => hasEmptyTimestamp(encodeDocument(value))) && {
        bypassEmptyTsReplacement: true,
      };
      return client.db(database).command({ insert: name, documents: list, ...exact });
    },
  };
}

/** No test's id is as great as this, so all documents are on one shard and keep their order. */
const BY_ID = { key: { _id: 1 }, splitAt: { _id: new Timestamp({ t: 1, i: 1 }) } };

/**
 * Opens a page that is connected to the server, and makes a new collection with these documents. On a sharded cluster
 * it is sharded as `shard` says, unless it has options that a sharded collection may not have.
 */
export async function openCollection(
  server,
  texts: string[] = [],
  { options = undefined, name = randomUUID(), shard = !options && BY_ID } = {},
) {
  const dir = scratchDir();
  /** The next file dialog answers with this path. */
  const chosen = { path: dir };
  const choose = async () => chosen.path;
  const page = await openPage({ dir, files: { chooseToSave: choose, chooseFolder: choose } });
  const connectionId = await page.connect(server.uri, server.secrets);
  const target = { connectionId, database: 'edits', collection: name };
  const database = server.client.db('edits');
  if (!(await database.listCollections({ name }, { nameOnly: true }).hasNext())) {
    await database.createCollection(name, options);
    if (shard) await server.shardCollection?.(`edits.${name}`, shard.key, shard.splitAt);
  }
  const stored = storedCollection(server.client, 'edits', name);
  if (texts.length > 0) await stored.store(texts);
  const history = () => page.backend.profile.history.value.toReversed();
  return {
    ...page,
    ...stored,
    connectionId,
    target,
    history,
    chosen,
    importFile: (
      file: string,
      content: string | Uint8Array,
      { mode = 'insert', key = ['_id'], during = undefined, ...options } = {},
    ) => {
      writeFileSync(join(dir, file), content);
      return page.job('import.start', { target, path: join(dir, file), options, how: { mode, key } }, during);
    },
    exportFile: (file: string, { subject = { query: queryOf() }, during = undefined, ...options } = {}) => {
      chosen.path = join(dir, file);
      return page.job(
        'export.start',
        { target, subject, options: { format: 'json', ...options }, gzip: false },
        during,
      );
    },
    save: (base: string, mine: string, more = {}) =>
      page.call('editing.save', { target, base: bytesOf(base), mine: bytesOf(mine), ...more }),
    insert: (...added: string[]) => page.call('editing.insert', { target, documents: sequenceOf(...added) }),
    remove: (...gone: string[]) => page.call('editing.remove', { target, documents: sequenceOf(...gone) }),
    find: async (parts = {}) =>
      textsOf(await page.call('documents.find', { cursorId: 'c', target, query: queryOf(parts) })),
    preview: (parts) => page.call('bulk.preview', { target, write: bulkOf(parts) }),
    bulk: async (parts, more = {}) => {
      const { matched, irreversible } = await page.call('bulk.preview', { target, write: bulkOf(parts) });
      const previewed = { matched, undoable: !irreversible };
      return page.call('bulk.run', { id: randomUUID(), target, write: bulkOf(parts), previewed, ...more });
    },
    undo: (id = history()[0].id) => page.call('writeHistory.undo', { id }),
    protect: (protection) =>
      page.call('policy.protect', {
        connectionId,
        protection: { readOnly: false, production: false, journal: true, ...protection },
      }),
  };
}
