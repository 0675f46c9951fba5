import type { MongoClient } from 'mongodb';
import { SCALE } from './measure';

const DOCUMENTS = 200_000 * SCALE;
const BATCH = 4_000;
const count = (length: number) => Array.from({ length }, (_, index) => index);

/** Makes a document of about 1 KB, with nested fields and an array. */
export function person(seq: number) {
  return {
    seq,
    name: `user-${String(seq).padStart(6, '0')}`,
    email: `u${seq}@example.test`,
    status: ['new', 'active', 'closed'][seq % 3],
    score: (seq % 997) / 10,
    created: new Date(Date.UTC(2024, 0, 1, 0, 0, seq)),
    tags: [`a${seq % 10}`, `b${seq % 7}`, 'c'],
    address: { city: `City${seq % 100}`, zip: String(10_000 + (seq % 9000)), geo: [seq % 180, seq % 90] },
    bio: ''.padEnd(760, `some words ${seq} `),
  };
}

export async function seedPeople(client: MongoClient) {
  const docs = client.db('bench').collection('docs');
  for (let first = 0; first < DOCUMENTS; first += BATCH)
    await docs.insertMany(count(BATCH).map((index) => person(first + index)));
  await docs.createIndex({ seq: 1 });
}

/**
 * Stores two documents of 10 MB: one of 100,000 fields, and one of as many elements. At a larger scale the values are
 * smaller, so that they fit.
 */
export async function seedHuge(client: MongoClient) {
  const values = count(100_000 * SCALE).map((index) => (SCALE > 1 ? index : `v${index}-`.padEnd(88, 'x')));
  const fields = Object.fromEntries(values.map((value, index) => [`f${index}`, value]));
  await client
    .db('bench')
    .collection('hugewide')
    .insertOne({ marker: 'WIDEMARK', ...fields });
  await client.db('bench').collection('hugearray').insertOne({ marker: 'ARRAYMARK', items: values });
}

/**
 * Each collection takes open files on the server, so there are at most 16,000. At a larger scale they are clustered,
 * which takes one file and not two.
 */
export async function seedCollections(client: MongoClient) {
  const options = SCALE > 1 ? { clusteredIndex: { key: { _id: 1 }, unique: true } } : {};
  for (const index of count(Math.min(2000 * SCALE, 16_000)))
    await client.db('many').createCollection(`coll${String(index).padStart(4, '0')}`, options);
}

export async function seedFiveMillion(client: MongoClient) {
  const db = client.db('bench');
  const fanOut = (name: string, size: number) => [{ $set: { [name]: { $range: [0, size] } } }, { $unwind: `$${name}` }];
  await db
    .aggregate([
      { $documents: [{ marker: 'ROWMARK' }] },
      ...fanOut('a', 5000 * SCALE),
      ...fanOut('b', 1000),
      { $out: 'millions' },
    ])
    .toArray();
  await db.createCollection('millionsView', { viewOn: 'millions', pipeline: [{ $set: { marker: 'VIEWMARK' } }] });
}
