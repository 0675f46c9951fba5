// mongodump's layout: a folder for a database, with NAME.bson and NAME.metadata.json for each collection.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { ByteWriter } from '../../shared/bson/byte-writer';
import { decodeDocument } from '../../shared/bson/decode';
import { encodeDocument } from '../../shared/bson/encode';
import { arrayOf, documentOf, documentOrEmpty, fieldOf, stringOf, textOf } from '../../shared/bson/value';
import { messageOf } from '../../shared/errors';
import { JsonWriter } from '../../shared/export/bson-to-json';
import { bsonFromText } from '../../shared/import/json-to-bson';
import { FileBytes, unreadable } from '../import/file-bytes';
import type { Definition } from './definition';

export const BUCKETS = 'system.buckets.';

export interface DumpedCollection extends Definition {
  /** The file with its documents. A view has none. */
  file?: string;
  /** The file holds a time series' buckets, and not its measurements. */
  buckets: boolean;
  /** It has no metadata file. */
  bare: boolean;
}

/** Escaped as in a URL's query, so that any name is one plain file. */
export function fileStem(collection: string): string {
  return encodeURIComponent(collection)
    .replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%20', '+');
}

function nameOfStem(stem: string): string {
  try {
    return decodeURIComponent(stem.replaceAll('+', ' '));
  } catch {
    return stem;
  }
}

export function metadataText({ name, type, options, indexes }: Definition): Uint8Array {
  const out = new ByteWriter();
  new JsonWriter(out).write(
    encodeDocument(
      documentOf([
        ['options', options],
        ['indexes', arrayOf(indexes)],
        ['collectionName', stringOf(name)],
        ['type', stringOf(type)],
      ]),
    ),
  );
  return out.finish();
}

async function readMetadata(path: string, name: string): Promise<Definition> {
  const pieces: Buffer[] = [];
  for await (const piece of (await FileBytes.open(path)).read()) pieces.push(piece);
  try {
    const metadata = decodeDocument(bsonFromText(Buffer.concat(pieces)), 'keep');
    const [options, indexes] = [documentOrEmpty(fieldOf(metadata, 'options')), fieldOf(metadata, 'indexes')];
    return {
      name: textOf(fieldOf(metadata, 'collectionName')) ?? name,
      type: fieldOf(options, 'viewOn') ? 'view' : fieldOf(options, 'timeseries') ? 'timeseries' : 'collection',
      options,
      indexes: indexes?.type === 'array' ? indexes.items.map(documentOrEmpty) : [],
    };
  } catch (error) {
    throw unreadable(`${path} cannot be read. ${messageOf(error)}`);
  }
}

/** `dir` is a database's folder, or holds one: the only one, or the one named like `database`. */
export async function readDumpFolder(dir: string, database: string): Promise<DumpedCollection[]> {
  const entries = await readdir(dir, { withFileTypes: true });
  const names = entries.map(({ name }) => name).sort();
  const find = (name: string): string | undefined =>
    [name, `${name}.gz`].filter((one) => names.includes(one)).map((one) => join(dir, one))[0];
  const stems = new Set(
    names.flatMap(
      (name) => /^(?!oplog\.bson)(?:system\.buckets\.)?(.+)\.(?:bson|metadata\.json)(?:\.gz)?$/.exec(name)?.[1] ?? [],
    ),
  );
  if (stems.size === 0) {
    const folders = entries
      .filter((entry) => entry.isDirectory() && !entry.name.endsWith('.part'))
      .map(({ name }) => name);
    const inner = folders.length === 1 ? folders[0] : folders.find((name) => name === database);
    if (inner) return readDumpFolder(join(dir, inner), database);
    throw unreadable(
      `${dir} holds no .bson files.`,
      folders.length > 0 ? `Choose the folder of one database: ${folders.slice(0, 10).join(', ')}.` : undefined,
    );
  }
  const collections: DumpedCollection[] = [];
  for (const stem of stems) {
    const [metadata, buckets, name] = [find(`${stem}.metadata.json`), find(`${BUCKETS}${stem}.bson`), nameOfStem(stem)];
    const definition = metadata
      ? await readMetadata(metadata, name)
      : { name, type: 'collection', options: documentOf([]), indexes: [] };
    const file = definition.type === 'view' ? undefined : (buckets ?? find(`${stem}.bson`));
    if (!file && definition.type !== 'view') throw unreadable(`The dump is incomplete: it has no ${stem}.bson.`);
    if (!name.startsWith('system.') || name === 'system.js')
      collections.push({ ...definition, file, buckets: buckets !== undefined, bare: !metadata });
  }
  return collections;
}
