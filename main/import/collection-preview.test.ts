import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openPage } from '../testing/page';
import { startServer } from '../testing/server';

let server;
beforeAll(async () => void (server = await startServer()));
afterAll(() => server.stop());

test('previews under one id sample a collection once, until the id is closed or names another collection', async () => {
  const { call, connect, dir } = await openPage();
  const connectionId = await connect(server.uri);
  const db = server.client.db('previewed');
  const path = join(dir, 'in.csv');
  writeFileSync(path, 'name,code\nAda,7\n');
  const typeOfCode = async (collection, options = {}) => {
    const target = { connectionId, database: 'previewed', collection };
    const { csv } = await call('import.preview', { previewId: 'p', path, options, target });
    return csv.columns[1].type;
  };
  await db.collection('a').insertOne({ code: 'text' });
  await db.collection('b').insertOne({ code: 1.5 });
  expect(await typeOfCode('a')).toBe('string');

  await db.collection('a').updateOne({}, { $set: { code: 1 } });
  expect(await typeOfCode('a', { shortRows: true })).toBe('string');
  await call('import.closePreview', { previewId: 'p' });
  expect(await typeOfCode('a')).toBe('int');
  expect(await typeOfCode('b')).toBe('double');
});
