import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { GridFSBucket } from 'mongodb';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { pauseAt } from '../testing/server';
import { storingMember } from '../testing/storing-member';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

async function openBucket() {
  const page = await openCollection(server);
  const bucket = { connectionId: page.connectionId, database: 'files', bucket: randomUUID() };
  const db = server.client.db('files');
  const drivers = new GridFSBucket(db, { bucketName: bucket.bucket, chunkSizeBytes: 1000 });
  const list = async (search = '') => (await page.call('gridfs.list', { bucket, search })).files;
  return {
    ...page,
    bucket,
    drivers,
    list,
    chunks: db.collection(`${bucket.bucket}.chunks`),
    put: (name, content, options = {}) => pipeline([Buffer.from(content)], drivers.openUploadStream(name, options)),
    upload: (content, during?) => {
      writeFileSync(join(page.dir, 'up.bin'), content);
      return page.job('gridfs.upload', { bucket, paths: [join(page.dir, 'up.bin')] }, during);
    },
    download: async () => {
      page.chosen.path = join(page.dir, 'down.bin');
      return page.job('gridfs.download', { bucket, id: (await list())[0].id });
    },
  };
}

test.each([0, 255 * 1024 * 16, 5_000_001])(
  'an upload of %i bytes is what the driver reads, and what a download gives',
  async (size) => {
    const { upload, download, drivers, chosen, chunks } = await openBucket();
    const content = randomBytes(size);
    expect((await upload(content)).counts).toEqual({ files: 1, bytes: size });
    expect((await buffer(drivers.openDownloadStreamByName('up.bin'))).equals(content)).toBe(true);
    await download();
    expect(readFileSync(chosen.path).equals(content)).toBe(true);
    expect(await chunks.indexes()).toContainEqual(
      expect.objectContaining({ key: { files_id: 1, n: 1 }, unique: true }),
    );
  },
);

test('a stopped upload leaves no chunks', async () => {
  const { upload, chunks, list } = await openBucket();
  const data = { nss: chunks.namespace };
  const pause = await pauseAt(await storingMember(server, 'files'), 'hangDuringBatchInsert', { skip: 2, data });
  const { state } = await upload(randomBytes(30_000_000), async (job) => {
    await pause.reached();
    void job.stop();
    await pause.release();
  });
  expect(state).toEqual('stopped');
  expect(await chunks.countDocuments()).toEqual(0);
  expect(await list()).toEqual([]);
});

test('a file with a missing chunk is not downloaded', async () => {
  const { put, chunks, download, chosen } = await openBucket();
  await put('a', randomBytes(3500));
  await chunks.deleteOne({ n: 2 });
  expect((await download()).error.message).toEqual('a is damaged: chunk 2 is missing.');
  expect(existsSync(chosen.path)).toEqual(false);
});

test('files are searched, previewed, renamed and deleted by their own id', async () => {
  const { put, list, call, job, bucket, chunks } = await openBucket();
  await put('a (1).txt', 'é'.repeat(60_000), { id: 77 });
  await put('b.png', '<svg xmlns="http://www.w3.org/2000/svg"/>', { id: '77' });
  await put('c', [0, 255]);
  const files = await list();
  expect(await Promise.all(files.map(({ id }) => call('gridfs.preview', { bucket, id })))).toMatchObject([
    { kind: 'text', text: 'é'.repeat(50_000), cut: true },
    { kind: 'image', url: expect.stringContaining('data:image/svg+xml') },
    { kind: 'none' },
  ]);
  expect(await list('(1')).toHaveLength(1);
  await call('gridfs.rename', { bucket, id: files[1].id, name: '$z' });
  await job('gridfs.remove', { bucket, id: files[0].id });
  expect((await list()).map(({ name }) => name)).toEqual(['$z', 'c']);
  expect(await chunks.countDocuments()).toEqual(2);
});
