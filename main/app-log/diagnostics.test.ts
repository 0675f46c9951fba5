import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { codeLocationsOf } from '../../shared/app-log/code-locations';
import { freePorts } from '../core/child-processes/ports';
import { aggregationOf, openPage, queryOf } from '../testing/page';
import { removeDir, scratchDir, startServer } from '../testing/server';
import { AppLog, LOG_FILE_KIB, OLDER_LOG_FILES, RECENT_ERRORS } from './app-log';
import { diagnosticsReport } from './report';
import { logBackend, logThrown } from './watch';

function folder() {
  const dir = scratchDir();
  onTestFinished(() => removeDir(dir));
  return dir;
}

test('the log and the diagnostics say what failed, with no secret, name, host or document', async () => {
  const server = await startServer({ auth: true });
  onTestFinished(() => server.stop());
  await server.client.db('admin').command({ createUser: 'canary-user', pwd: 'canary-password', roles: ['root'] });
  const stored = server.client.db('canary-db').collection('canary-people');
  await stored.insertOne({ _id: 'canary-id', 'canary-key': 'canary-value\n    at f (/canary.js:1:1)' });
  const page = await openPage({ files: { chooseToSave: async () => join(folder(), 'canary-folder', 'canary.json') } });
  const log = await AppLog.open(folder());
  onTestFinished(logBackend(log, page.backend));

  const connectionId = await page.connect(`mongodb://canary-user:canary-password@${server.address}/?appName=canary`, {
    password: 'canary-password',
  });
  await page.connect(`mongodb://canary-user:canary-wrong@${server.address}/`, { password: 'canary-wrong' });
  const [closedPort] = await freePorts([0]);
  await page.connect(`mongodb://127.0.0.1:${closedPort}/canary?serverSelectionTimeoutMS=100`);
  const target = { connectionId, database: 'canary-db', collection: 'canary-people' };
  const failureOf = (promise) =>
    promise.then(
      () => expect.unreachable(),
      (error) => error,
    );
  const duplicate = await failureOf(stored.insertOne({ _id: 'canary-id' }));
  logThrown(log, 'Uncaught', duplicate);
  logThrown(log, 'Uncaught', 'canary thrown as text');
  const options = { format: 'ndjson' };
  const errors = [
    duplicate,
    await failureOf(
      page.call('documents.count', {
        target,
        exact: true,
        query: queryOf({ filter: '{ $expr: { $toInt: "$canary-key" } }' }),
      }),
    ),
    await failureOf(page.call('canary.method')),
    await failureOf(page.call('connections.remove', { id: 'a', canary: 1 })),
    (await page.job('export.start', { target, subject: { aggregation: aggregationOf('[]') }, options, gzip: false }))
      .error,
  ];
  // Each message does quote a canary, or the test would prove nothing.
  for (const { message } of errors) expect(message).toContain('canary');

  const report = await diagnosticsReport(['Sextant'], page.backend.connections, log);
  await log.close();
  const logged = readFileSync(log.path, 'utf8');
  for (const text of [report, logged]) {
    expect(text).not.toMatch(/canary|127\.0\.0\.1/i);
    expect(text).not.toContain(page.dir);
    expect(text).toMatch(/Uncaught: MongoServerError, code 11000/);
    expect(text).toMatch(/documents\.count failed: MongoServerError, ConversionFailure, code 241/);
    expect(text).toMatch(/An unknown request failed: InvalidRequest, at peer\.ts:\d+/);
    expect(text).toMatch(/A job on Connection \w{6} failed: FileError, code ENOENT/);
    expect(text).toMatch(/Connection \w{6} failed: .*AuthenticationFailed/);
  }
  expect(logged).toMatch(/Connection (\w{6}) connecting\n.*Connection \1 connected/);
  expect(report).toMatch(
    /: connected\n {2}Server: MongoDB \d+\.\d+\.\d+, standalone\n {2}Known to lack: .*transactions/,
  );
  expect(report).toMatch(/topology: single; standalone/);
  expect(report).toMatch(/MongoDB driver \d+\.\d+/);
});

test('no message can pass for a place in the code', () => {
  const piece = fc.constantFrom('\n', '    at ', '(', ')', '/', '\\', 'canary.js:1:1', 'Error', ': ');
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const places = codeLocationsOf(new Error(pieces.join('')));
      expect(places.join()).not.toContain('canary');
      expect(places[0]).toMatch(/^diagnostics\.test\.ts:/);
    }),
  );
});

test('the log stays within its size, and the next run knows its last errors', async () => {
  const dir = folder();
  const filler = 'x'.repeat(4000);
  for (let run = 0; run < 12; run++) {
    const log = await AppLog.open(dir);
    for (let line = 0; line < 50; line++) log.error(`${run}.${line} ${filler}`);
    await log.close();
  }
  const sizes = readdirSync(dir).map((name) => statSync(join(dir, name)).size);
  expect(sizes).toHaveLength(OLDER_LOG_FILES + 1);
  expect(Math.max(...sizes)).toBeLessThan(LOG_FILE_KIB * 1024 + 2 * filler.length);
  const { recentErrors } = await AppLog.open(dir);
  expect(recentErrors).toHaveLength(RECENT_ERRORS);
  expect(recentErrors.at(-1)).toContain('ERROR 11.49 ');
});

test('an error that repeats is counted', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const log = await AppLog.open(folder());
  for (let second = 0; second <= 60; second++) {
    log.error('again');
    vi.advanceTimersByTime(1000);
  }
  await log.close();
  expect(readFileSync(log.path, 'utf8')).toMatch(/^\S+ ERROR again\n\S+ ERROR again \(and 59 more .*\n$/);
});

test('a log that cannot be written harms nothing, and starts again when it can', async () => {
  const dir = join(folder(), 'logs');
  writeFileSync(dir, 'a file in the way');
  const log = await AppLog.open(dir);
  log.error('first');
  await expect.poll(() => log.problem).toBeDefined();
  rmSync(dir);
  log.error('second');
  await log.close();
  expect(log.problem).toBeUndefined();
  expect(log.recentErrors).toHaveLength(2);
  expect(readFileSync(log.path, 'utf8')).toContain('second');
});
