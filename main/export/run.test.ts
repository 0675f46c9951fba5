import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { concatBytes } from '../../shared/bson/bytes';
import { encodeDocument } from '../../shared/bson/encode';
import { documentOf, intOf } from '../../shared/bson/value';
import { anyValue } from '../../shared/testing/arbitraries';
import { openCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { aggregationOf, queryOf } from '../testing/page';
import { failCommands, holdCommands, pauseAt } from '../testing/server';
import { deaths, doomNextWorker, runningWorkers } from '../testing/workers';

let server;
beforeAll(async () => void (server = await startDeployment()));
afterAll(() => server.stop());

const many = (count: number) => Array.from({ length: count }, (_, n) => `{ _id: ${n}, a: 1 }`);
const exportsIn = (dir: string) => readdirSync(dir).filter((name) => name.startsWith('out'));

test.each(['out.json', 'out.ndjson', 'out.bson', 'out.json.gz', 'out.bson.gz'])(
  '%s imports again as the same bytes',
  async (name) => {
    const [first, second] = [await openCollection(server), await openCollection(server)];
    const documents = fc.sample(anyValue, 500).map((value, n) =>
      encodeDocument(
        documentOf([
          ['_id', intOf(n)],
          ['value', value],
        ]),
      ),
    );
    const { counts } = await first.importFile('in.bson', concatBytes(documents));
    expect(counts.inserted).toBeGreaterThan(450);
    expect((await first.exportFile(name)).counts).toEqual({ exported: counts.inserted });
    const content = readFileSync(join(first.dir, name));
    expect((await second.importFile(name, content)).counts).toEqual({ inserted: counts.inserted, rejected: 0 });
    const bytes = async ({ nodes }) => Buffer.concat((await nodes()).map(({ raw }) => raw));
    expect((await bytes(second)).equals(await bytes(first))).toBe(true);
    if (name === 'out.bson') expect(content.equals(await bytes(first))).toBe(true);
  },
);

test('a CSV has a field that only the last document has, and no formula', async () => {
  const last =
    '{ _id: 5000, a: -1, rare: 2, "=x": "=1+1", box: { "v.max": 1.0, t: ["@a", 1] }, at: ISODate("2026-01-01") }';
  const { exportFile, dir } = await openCollection(server, [...many(5000), last]);
  await exportFile('out.csv');
  const lines = readFileSync(join(dir, 'out.csv'), 'utf8').split('\r\n');
  expect([lines[0], lines[1], lines.at(-2)]).toEqual([
    "_id,a,rare,'=x,box.v\\.max,box.t,at",
    '0,1,,,,,',
    `5000,-1,2,'=1+1,1.0,"[""@a"",1]",2026-01-01T00:00:00.000Z`,
  ]);
  expect(exportsIn(dir)).toEqual(['out.csv']);
});

test('a query and a pipeline export their results, and a pipeline that writes is refused', async () => {
  const { exportFile, dir } = await openCollection(server, many(5));
  await exportFile('out.ndjson', {
    subject: {
      query: queryOf({ filter: '{ _id: { $gt: 1 } }', sort: '{ _id: -1 }', projection: '{ a: 0 }', limit: '2' }),
    },
  });
  expect(readFileSync(join(dir, 'out.ndjson'), 'utf8')).toBe('{"_id":4}\n{"_id":3}\n');
  await exportFile('out.json', {
    subject: { aggregation: aggregationOf('[{ $group: { _id: ISODate("2026-01-01"), n: { $sum: Long(1) } } }]') },
    plain: true,
  });
  expect(JSON.parse(readFileSync(join(dir, 'out.json'), 'utf8'))).toEqual([{ _id: '2026-01-01T00:00:00.000Z', n: 5 }]);
  expect(
    (await exportFile('out.json', { subject: { aggregation: aggregationOf('[{ $out: "x" }]') } })).error.name,
  ).toBe('WriteRefused');
});

test.each(['out.json', 'out.csv'])(
  'a failed or stopped export leaves the older %s as it was, and nothing else',
  async (name) => {
    const { exportFile, dir } = await openCollection(server, many(9000));
    writeFileSync(join(dir, name), 'older');
    await failCommands(server.client, ['getMore'], { errorCode: 43 });
    expect((await exportFile(name)).state).toBe('failed');
    const release = await holdCommands(server.client, ['getMore']);
    const during = async (job) => {
      await expect.poll(() => job.state.counts.exported).toBeGreaterThan(0);
      void job.stop();
    };
    expect(await exportFile(name, { during })).toMatchObject({ state: 'stopped', notes: ['No file was written.'] });
    await release();
    expect([exportsIn(dir), readFileSync(join(dir, name), 'utf8')]).toEqual([[name], 'older']);
  },
);

test('a collection that does not exist is an error, and not an empty file', async () => {
  const { exportFile, collection, dir } = await openCollection(server);
  await collection.drop();
  expect([(await exportFile('out.json')).error.name, exportsIn(dir)]).toEqual(['NoSuchCollection', []]);
});

test.each(deaths.flatMap(([death, words]) => ['out.json', 'out.csv'].map((name) => [death, name, words])))(
  'an encoder that %s fails the export to %s, leaves the older file, and harms nothing else',
  async (death, name, words) => {
    const { exportFile, dir } = await openCollection(server, many(4500));
    writeFileSync(join(dir, name), 'older');
    const kill = doomNextWorker();
    const pause = await pauseAt(server.storageClient, 'waitAfterPinningCursorBeforeGetMoreBatch');
    const during = async (job) => {
      await expect.poll(() => job.state.counts.exported).toBeGreaterThan(0);
      await kill(death);
      await pause.release();
    };
    expect(await exportFile(name, { during })).toMatchObject({
      state: 'failed',
      error: { message: `The thread that encodes the file ${words}` },
      notes: ['No file was written.'],
    });
    expect({ files: exportsIn(dir), text: readFileSync(join(dir, name), 'utf8') }).toEqual({
      files: [name],
      text: 'older',
    });
    expect((await exportFile(name)).counts).toEqual({ exported: 4500 });
    expect(runningWorkers()).toBe(0);
  },
);
