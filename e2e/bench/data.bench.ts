import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { BSON, ObjectId } from 'mongodb';
import { removeDir, scratchDir } from '../../main/testing/server';
import { Sextant } from '../support/app';
import { person } from './data';
import { longestTaskSince, SCALE, timed, watchMain } from './measure';
import { CSV_HEADER, csvLine, jsonLine, writeLines } from './people-files';
import { test } from './server';

const BATCH = 4000;

/** The slowest floor is timed on this many documents at most, and scaled. */
const STRINGIFIED = 1_000_000;

for (const size of SCALE > 1 ? [1_000_000 * SCALE] : [100_000, 1_000_000])
  test(`import and export of ${size} documents`, async ({ server }) => {
    const dir = scratchDir();
    const db = server.client.db('moved');
    const bare = db.collection('bare');
    const stored = db.collection('people');
    const floors = { insert: 0 };
    for (let first = 0; first < size; first += BATCH) {
      const documents = Array.from({ length: BATCH }, (_, index) => ({
        _id: new ObjectId(),
        ...person(first + index),
      }));
      floors.insert += await timed(() => bare.insertMany(documents, { ordered: false }));
    }
    await server.client.db('admin').command({ fsync: 1 });
    floors.scan = await timed(async () => {
      for await (const raw of bare.find({}, { raw: true })) floors.bytes = raw.length;
    });
    const limit = Math.min(size, STRINGIFIED);
    floors.stringify =
      (size / limit) *
      (await timed(async () => {
        for await (const document of bare.find({}, { limit })) floors.bytes = BSON.EJSON.stringify(document).length;
      }));
    await writeLines(join(dir, 'in.ndjson'), size, jsonLine);
    await bare.drop();
    await db.createCollection('people');

    const sextant = await Sextant.launch(dir, [server.uri, '--open', 'moved.people']);
    try {
      const { page } = sextant;
      await sextant.editor('Filter').locator('.monaco-editor').waitFor();
      const main = await watchMain(sextant);
      const run = async (name: string, button: string, floor?: number) => {
        await expect(sextant.button(button)).toBeEnabled();
        const since = await page.evaluate(() => performance.now());
        await main.reset();
        const outcome = page.getByRole('status', { name: 'Outcome' });
        await page.evaluate(() => {
          window.ended = new Promise((resolve) =>
            window.sextant.listen(({ value }) => value?.[0]?.state === 'done' && resolve(value[0].elapsedMs)),
          );
        });
        await sextant.button(button).click();
        const ms = await page.evaluate(() => window.ended);
        await expect(outcome).toContainText(size.toLocaleString('en-US'));
        const ratio = floor ? `, ${(floor / ms).toFixed(2)}× the speed of its floor (${Math.round(floor)} ms)` : '';
        console.log(
          `${name}: ${Math.round(ms)} ms${ratio}; longest task ${Math.round(await longestTaskSince(page, since))} ms, main process ${await main.longestStall()} ms and at most ${await main.peakMemory()} MiB`,
        );
        await sextant.button('Done').click();
      };
      await sextant.drop(join(dir, 'in.ndjson'));
      await run('Import JSON', 'Import', floors.insert);
      rmSync(join(dir, 'in.ndjson'));
      await server.client.db('admin').command({ fsync: 1 });
      const exports = [
        ['out.bson', floors.scan],
        ['out.json', floors.stringify],
        ['out.csv', floors.stringify],
      ];
      // The CSV export has no target, and reads everything twice.
      for (const [name, floor] of size > STRINGIFIED ? exports.slice(0, 2) : exports) {
        await sextant.answerFileDialogs(join(dir, name));
        await sextant.button('Export the results').click();
        await run(`Export ${name}`, 'Export…', floor);
        expect(statSync(join(dir, name)).size).toBeGreaterThan(size * 900);
        rmSync(join(dir, name));
      }
      await stored.drop();
      await writeLines(join(dir, 'in.csv'), size, csvLine, `${CSV_HEADER}\n`);
      await server.client.db('admin').command({ fsync: 1 });
      await sextant.drop(join(dir, 'in.csv'));
      await run('Import CSV', 'Import', floors.insert);
    } finally {
      await sextant.close();
      await db.dropDatabase();
      removeDir(dir);
    }
  });
