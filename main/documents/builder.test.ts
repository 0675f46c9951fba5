import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { narrowFilter, readFilter, writeFilter } from '../../shared/query/builder';
import { parseDocument } from '../../shared/syntax/parse';
import { filterText, valueText } from '../../shared/testing/filters';
import { driverDocument } from '../core/operations/driver-values';
import { startDeployment } from '../testing/deployment';

let server;
const collection = () => server.client.db('t').collection('c');
const toDriver = (text) => driverDocument(parseDocument(text || '{}', { refuseRepeats: true }));
const idsOf = async (text) =>
  (await collection().find(toDriver(text)).sort({ _id: 1 }).toArray()).map(({ _id }) => _id);

beforeAll(async () => {
  server = await startDeployment();
  const inner = fc.tuple(valueText, valueText).map(([x, a]) => `{ x: ${x}, a: ${a} }`);
  const value = fc.oneof(
    valueText,
    inner,
    fc.array(fc.oneof(valueText, inner), { maxLength: 3 }).map((items) => `[${items}]`),
  );
  const documents = fc.sample(fc.dictionary(fc.constantFrom('a', 'b', 'x'), value), 150);
  await collection().insertMany(
    documents.map((fields, id) => toDriver(`{ _id: ${id}, ${Object.entries(fields).map((pair) => pair.join(': '))} }`)),
    { forceServerObjectId: true },
  );
});
afterAll(() => server.stop());

test('text → builder → text matches the same documents on a real server', async () => {
  let selective = 0;
  await fc.assert(
    fc.asyncProperty(filterText, async (text) => {
      const before = await idsOf(text).catch(() => fc.pre(false));
      expect(await idsOf(writeFilter(readFilter(text)))).toEqual(before);
      if (before.length > 0 && before.length < 150) selective++;
    }),
    { numRuns: 1500 },
  );
  expect(selective).toBeGreaterThan(300);
});

test('a narrowed filter matches what both match', async () => {
  await fc.assert(
    fc.asyncProperty(filterText, filterText, async (first, second) => {
      const both = await idsOf(`{ $and: [${first}, ${second}] }`).catch(() => fc.pre(false));
      expect(await idsOf(narrowFilter(first, second))).toEqual(both);
    }),
  );
});
