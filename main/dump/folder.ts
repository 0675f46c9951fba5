// A dump has mongodump's layout: a folder for a database, with NAME.bson and NAME.metadata.json for each collection.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { ByteWriter } from '../../shared/bson/byte-writer';
import { decodeDocument } from '../../shared/bson/decode';
import { encodeDocument } from '../../shared/bson/encode';
import {
  arrayOf,
  documentOf,
  documentOrEmpty,
  fieldOf,
  single,
  stringOf,
  textOf,
  type BsonValue,
} from '../../shared/bson/value';
import { messageOf } from '../../shared/errors';
import { JsonWriter } from '../../shared/export/bson-to-json';
import { bsonFromText } from '../../shared/import/json-to-bson';
import { BUCKETS_PREFIX } from '../../shared/query/target';
import { FileBytes, unreadableFile } from '../core/files/file-bytes';
import type { CollectionDefinition } from './definition';
import { fileStem, nameOfStem } from './names';

/** The pattern leaves out mongodump's oplog, and the files that macOS adds on a foreign disk. */
const DUMPED_FILE = /^(?!oplog\.bson|\._)(.+)\.(?:bson|metadata\.json)(?:\.gz)?$/;

export interface DumpedCollection extends CollectionDefinition {
  /** The file with the collection's documents. A view has none. */
  file?: string;
  /** The file holds a time series' buckets, and not its measurements. */
  buckets: boolean;
  /** The collection has no metadata file. */
  bare: boolean;
}

export function metadataText({ name, type, options, indexes, shardKey }: CollectionDefinition): Uint8Array {
  const out = new ByteWriter();
  new JsonWriter(out).write(
    encodeDocument(
      documentOf([
        ['options', options],
        ['indexes', arrayOf(indexes)],
        ['collectionName', stringOf(name)],
        ['type', stringOf(type)],
        ...(shardKey.length > 0 ? single('shardKeyFields', arrayOf(shardKey.map(stringOf))).fields : []),
      ]),
    ),
  );
  return out.finish();
}

/** The name is the metadata's own, or else `fallback`. */
async function readMetadata(path: string, fallback: string | undefined): Promise<CollectionDefinition> {
  const pieces: Buffer[] = [];
  for await (const piece of (await FileBytes.open(path)).read()) pieces.push(piece);
  try {
    const metadata = decodeDocument(bsonFromText(Buffer.concat(pieces)), 'keep');
    const options = documentOrEmpty(fieldOf(metadata, 'options'));
    const listAt = (field: string): readonly BsonValue[] => {
      const list = fieldOf(metadata, field);
      return list?.type === 'array' ? list.items : [];
    };
    const name = textOf(fieldOf(metadata, 'collectionName')) ?? fallback;
    if (name === undefined) throw new RangeError('Its name is shortened, and it has no collectionName.');
    return {
      name,
      type: fieldOf(options, 'viewOn') ? 'view' : fieldOf(options, 'timeseries') ? 'timeseries' : 'collection',
      options,
      indexes: listAt('indexes').map(documentOrEmpty),
      shardKey: listAt('shardKeyFields').flatMap((path) => textOf(path) ?? []),
    };
  } catch (error) {
    throw unreadableFile(`${path} cannot be read. ${messageOf(error)}`);
  }
}

/** Gives the path of the file with this name, gzipped or not, if the dump has it. */
type FindFile = (name: string) => string | undefined;

async function readCollection(stem: string, find: FindFile): Promise<DumpedCollection> {
  const metadata = find(`${stem}.metadata.json`);
  const name = nameOfStem(stem);
  if (!metadata) {
    if (name === undefined)
      throw unreadableFile(
        `The dump is incomplete: only ${stem}.metadata.json would have the whole name of its collection.`,
      );
    const definition = { name, type: 'collection', options: documentOf([]), indexes: [], shardKey: [] };
    return { ...definition, file: find(`${stem}.bson`), buckets: false, bare: true };
  }
  const definition = await readMetadata(metadata, name);
  if (definition.type === 'view') return { ...definition, buckets: false, bare: false };
  const bucketStems = [
    BUCKETS_PREFIX + stem,
    fileStem(BUCKETS_PREFIX + definition.name, true),
    fileStem(BUCKETS_PREFIX + definition.name),
  ];
  const buckets = bucketStems.map((one) => find(`${one}.bson`)).find(Boolean);
  const file = buckets ?? find(`${stem}.bson`);
  if (!file) throw unreadableFile(`The dump is incomplete: it has no ${stem}.bson.`);
  return { ...definition, file, buckets: buckets !== undefined, bare: false };
}

/** `dir` is a database's folder, or holds one: the only one, or the one named like `database`. */
export async function readDumpFolder(dir: string, database: string): Promise<DumpedCollection[]> {
  const entries = await readdir(dir, { withFileTypes: true });
  const names = new Set(entries.map(({ name }) => name).sort());
  const find: FindFile = (name) => [name, `${name}.gz`].filter((one) => names.has(one)).map((one) => join(dir, one))[0];
  const stems = new Set([...names].flatMap((name) => DUMPED_FILE.exec(name)?.[1] ?? []));
  if (stems.size === 0) {
    const folders = entries
      .filter((entry) => entry.isDirectory() && !entry.name.endsWith('.part'))
      .map(({ name }) => name);
    const inner =
      folders.length === 1 ? folders[0] : folders.find((name) => [name, nameOfStem(name)].includes(database));
    if (inner) return readDumpFolder(join(dir, inner), database);
    throw unreadableFile(
      `${dir} holds no .bson files.`,
      folders.length > 0 ? `Choose the folder of one database: ${folders.slice(0, 10).join(', ')}.` : undefined,
    );
  }
  const collections: DumpedCollection[] = [];
  for (const stem of stems)
    if (!stem.startsWith('system.') || stem === 'system.js') collections.push(await readCollection(stem, find));
  const stray = [...stems].find(
    (stem) => stem.startsWith(BUCKETS_PREFIX) && !collections.some(({ file }) => file === find(`${stem}.bson`)),
  );
  if (stray)
    throw unreadableFile(`The dump is incomplete: it has ${stray}.bson, but not the metadata of that time series.`);
  return collections;
}
