// This measures what an import does to the rest of the app: to the main process's event loop, and to a query.
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, type Page } from '@playwright/test';
import type { MongoClient } from 'mongodb';
import { queryOf } from '../../main/testing/page';
import { removeDir, scratchDir } from '../../main/testing/server';
import { Sextant } from '../support/app';
import { median, QUIET_MS, SCALE, timed, watchMain } from './measure';
import { CSV_HEADER, csvLine, jsonLine, writeLines } from './people-files';
import { test } from './server';

const DOCUMENTS = 1_000_000 * SCALE;
const IDLE_MS = 10_000;
const BETWEEN_QUERIES_MS = 100;

/** An index serves this filter, and it fills one page. */
const FILTER = { seq: { $gte: 5000, $lt: 5100 } };

/** Gives the page `timeQuery`, which times a find as a collection's tab sends it, from the request to the reply. */
async function installQuery(page: Page) {
  await page.evaluate(
    async (query) => {
      const waiting = new Map();
      window.sextant.listen((reply) => waiting.get(reply.id)?.(reply));
      // The page's own requests count up from 1.
      let lastId = 1e9;
      const request = (kind, method, input) =>
        new Promise((resolve, reject) => {
          waiting.set(++lastId, ({ value, error }) => (error ? reject(new Error(error.message)) : resolve(value)));
          window.sextant.send({ kind, id: lastId, method, input });
        });
      const connections = await request('subscribe', 'connections.watch', undefined);
      const connectionId = connections.find(({ status }) => status.state === 'connected').id;
      const target = { connectionId, database: 'bench', collection: 'docs' };
      window.timeQuery = async () => {
        const started = performance.now();
        await request('call', 'documents.find', { cursorId: 'benchmark', target, query });
        const ms = performance.now() - started;
        await request('call', 'documents.close', { cursorId: 'benchmark' });
        return ms;
      };
    },
    queryOf({ filter: JSON.stringify(FILTER) }),
  );
}

/** Times the query in the app and on a bare client in turn, until `work` ends. */
async function timeQueriesDuring(page: Page, client: MongoClient, work: Promise<unknown>) {
  const docs = client.db('bench').collection('docs');
  const times = { app: [], bare: [] };
  let ended = false;
  const ending = work.finally(() => (ended = true));
  ending.catch(() => undefined);
  while (!ended) {
    times.app.push(await page.evaluate(() => window.timeQuery()));
    await delay(BETWEEN_QUERIES_MS / 2);
    times.bare.push(await timed(() => docs.find(FILTER, { raw: true }).toArray()));
    await delay(BETWEEN_QUERIES_MS / 2);
  }
  await ending;
  return times;
}

function compare(busy: number[], idle: number[]) {
  const slowTail = (times: number[]) => times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.95)].toFixed(1);
  const ratio = (median(busy) / median(idle)).toFixed(2);
  return `${median(busy).toFixed(1)} ms, ${ratio}× its idle ${median(idle).toFixed(1)} ms (95% within ${slowTail(busy)} ms, and idle ${slowTail(idle)} ms)`;
}

const files = [
  { name: 'in.ndjson', line: jsonLine, header: '' },
  { name: 'in.csv', line: csvLine, header: `${CSV_HEADER}\n` },
];

for (const { name, line, header } of files)
  test(`the main process and a query during the import of ${name}`, async ({ server }) => {
    const dir = scratchDir();
    const db = server.client.db('moved');
    await writeLines(join(dir, name), DOCUMENTS, line, header);
    await db.createCollection('people');
    await server.client.db('admin').command({ fsync: 1 });
    const sextant = await Sextant.launch(dir, [server.uri, '--open', 'moved.people']);
    try {
      const { page } = sextant;
      await sextant.editor('Filter').locator('.monaco-editor').waitFor();
      await sextant.drop(join(dir, name));
      await expect(sextant.button('Import')).toBeEnabled();
      await installQuery(page);
      const main = await watchMain(sextant);
      // The first queries run cold code, which would flatter the ratio.
      await timeQueriesDuring(page, server.client, delay(3 * QUIET_MS));
      const idle = await timeQueriesDuring(page, server.client, delay(IDLE_MS));

      await page.evaluate(() => {
        window.ended = new Promise((resolve) =>
          window.sextant.listen(
            ({ value }) => /^(done|failed)$/.test(value?.[0]?.state) && resolve(value[0].elapsedMs),
          ),
        );
      });
      await main.reset();
      await sextant.button('Import').click();
      const ended = page.evaluate(() => window.ended);
      const busy = await timeQueriesDuring(page, server.client, ended);
      const longestTask = await main.longestStall();
      await expect(page.getByRole('status', { name: 'Outcome' })).toContainText(DOCUMENTS.toLocaleString('en-US'));

      console.log(
        `Import of ${name}: ${Math.round(await ended)} ms; longest task of the main process ${longestTask} ms`,
      );
      console.log(`A query meanwhile: ${compare(busy.app, idle.app)}`);
      console.log(`The same on a bare client: ${compare(busy.bare, idle.bare)}`);
    } finally {
      await sextant.close();
      await db.dropDatabase();
      removeDir(dir);
    }
  });
