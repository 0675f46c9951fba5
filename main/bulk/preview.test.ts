import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { decodeBulk, statementOf } from '../../shared/bulk/write';
import { bytesOf } from '../../shared/testing/documents';
import { driverDocument } from '../core/operations/driver-values';
import { bulkOf, openCollection, textOf } from '../testing/collection';
import { startDeployment } from '../testing/deployment';

let server;
beforeAll(async () => void (server = await startDeployment()));
afterAll(() => server.stop());

const number = fc.constantFrom('0', '1', '2', '-3', '2147483647', '1.0', '2.5', 'Long(2)', 'Decimal128("1.50")');
const plain = fc.oneof(number, fc.constantFrom('"a"', '"B"', '"$n"', 'null', 'true', 'ISODate("2020-01-01")'));
const item = fc.tuple(number, plain).map(([k, v]) => `{ k: ${k}, v: ${v} }`);
const listOf = (element) => fc.array(element, { maxLength: 4 }).map((all) => `[${all.join(', ')}]`);
const value = fc.oneof(plain, item, listOf(plain));

const document = fc
  .record({ n: number, s: value, list: listOf(plain), items: listOf(item), box: item }, { requiredKeys: [] })
  .map((fields) =>
    Object.entries(fields)
      .map(([name, text]) => `, ${name}: ${text}`)
      .join(''),
  );

const anyPath = fc.constantFrom(
  'n',
  's',
  'z',
  'b',
  'box.k',
  'box.a',
  'deep.er.x',
  'list.1',
  'list.6',
  'list.$[]',
  'items.$[e].v',
  'items.$[].k',
  'items.$.v',
);
const arrayPath = fc.constantFrom('list', 'items', 'fresh', 's');
const step = fc.oneof(
  fc.tuple(fc.constantFrom('$set', '$min', '$max', '$setOnInsert', '$unset'), anyPath, value),
  fc.tuple(fc.constantFrom('$inc', '$mul'), anyPath, number),
  fc.tuple(fc.constant('$bit'), anyPath, fc.constantFrom('{ or: 5 }', '{ and: Long(6), xor: 1 }')),
  fc.tuple(fc.constant('$rename'), fc.constantFrom('n', 'box.k', 'box'), fc.constantFrom('"s"', '"a"', '"other.x"')),
  fc.tuple(
    fc.constantFrom('$push', '$addToSet'),
    arrayPath,
    fc.oneof(
      value,
      listOf(plain).map((each) => `{ $each: ${each} }`),
    ),
  ),
  fc.tuple(
    fc.constant('$push'),
    arrayPath,
    fc.constantFrom('{ $each: [7, 8], $position: -1, $slice: -3 }', '{ $each: [7], $position: 0, $slice: 2 }'),
  ),
  fc.tuple(
    fc.constant('$push'),
    fc.constant('items'),
    fc.constant('{ $each: [{ k: 1.5 }], $sort: { k: -1, v: 1 }, $slice: 1 }'),
  ),
  fc.tuple(fc.constant('$pop'), arrayPath, fc.constantFrom('1', '-1')),
  fc.tuple(
    fc.constant('$pull'),
    arrayPath,
    fc.oneof(plain, fc.constantFrom('{ $gte: 1 }', '{ k: { $gt: 0 } }', '{ v: null }', '/^a/')),
  ),
  fc.tuple(fc.constant('$pullAll'), arrayPath, listOf(plain)),
);
const steps = fc.uniqueArray(step, { minLength: 1, maxLength: 3, selector: ([operator]) => operator });

test('the preview of a random update is what the server then stores', async () => {
  const { preview, store, texts, target } = await openCollection(server);
  let id = 0;
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(document, steps, fc.boolean(), async (fields, chosen, stored) => {
      const update = `{ ${chosen.map(([operator, path, argument]) => `${operator}: { "${path}": ${argument} }`).join(', ')} }`;
      const filter = `{ _id: ${++id}${update.includes('.$.') ? ', "items.k": { $gte: 1 }' : ''} }`;
      const parts = {
        filter,
        update,
        upsert: !stored,
        arrayFilters: update.includes('$[e]') ? '[{ "e.k": { $lt: 2 } }]' : '',
      };
      if (stored) await store([`{ _id: ${id}${fields} }`]);
      const before = await texts({ _id: id });
      const seen = await preview(parts).catch(() => undefined);
      expect(await texts({ _id: id })).toEqual(before);
      const updates = [driverDocument(statementOf(decodeBulk(bulkOf(parts))))];
      const { writeErrors } = await server.client.db('edits').command({ update: target.collection, updates });
      const after = seen?.sample[0]?.after;
      if (seen?.sample.length === 0) return;
      expect(after && textOf(after), writeErrors?.[0].errmsg).toBe(
        writeErrors ? undefined : (await texts({ _id: id }))[0],
      );
      if (after) compared++;
    }),
  );
  expect(compared).toBeGreaterThan(id / 3);
});

test('a pipeline is previewed with the collection’s collation, and cannot hide a write', async () => {
  const options = { collation: { locale: 'en', strength: 2 } };
  const { preview, call, target } = await openCollection(server, ['{ _id: 1, s: "A", n: 1.0 }'], { options });
  const { matched, sample } = await preview({
    filter: '{ s: "a" }',
    update: '[{ $replaceWith: { same: { $eq: ["$s", "a"] }, n: "$n" } }]',
  });
  expect(matched).toEqual(1);
  expect(textOf(sample[0].after)).toEqual('{ _id: 1, same: true, n: 1.0 }');
  await expect(call('bulk.preview', { target, write: bytesOf('{ q: {}, u: [{ $out: "x" }] }') })).rejects.toMatchObject(
    { name: 'InvalidUpdate' },
  );
});

test('the server names a mistake in the update before anything runs', async () => {
  const { preview } = await openCollection(server, ['{ _id: 1, s: "a" }']);
  await expect(preview({ update: '{ $set: { a: 1 }, $inc: { a: 1 } }' })).rejects.toMatchObject({
    message: expect.stringContaining("conflict at 'a'"),
  });
  expect((await preview({ update: '{ $inc: { s: 1 } }' })).sample[0].problem).toBe(
    '$inc cannot be applied to s, which holds a value of type String.',
  );
});
