import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { filterOn, schemaRows } from '../../shared/schema/rows';
import { bytesOf } from '../../shared/testing/documents';
import { openCollection } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { atlasSharedTier, startImitation } from '../testing/imitation';
import { queryOf } from '../testing/page';

let server;
beforeAll(async () => void (server = await startDeployment()));
afterAll(() => server.stop());

test('every bar and type of a schema gives a filter that finds just its documents, and mixed types are marked', async () => {
  const texts = Array.from(
    { length: 100 },
    (_, n) =>
      `{ _id: ${n}, price: ${n * 0.7 + 0.5}, at: new Date(${n * 1e9}), zip: ${n < 3 ? 1 : '"1"'}, "a b": /${n % 2}/${n % 4 ? ', box: { w: 1 }' : ''} }`,
  );
  const { call, target, find } = await openCollection(server, texts);
  const { root, whole } = await call('schema.sample', { target });
  const rows = schemaRows(root);
  expect(whole).toEqual(true);
  expect(rows.map(({ path, presence, mixed }) => `${path.join('.')} ${presence}${mixed ? ' mixed' : ''}`)).toEqual([
    '_id 1',
    'price 1',
    'at 1',
    'zip 1 mixed',
    'a b 1',
    'box 0.75',
    'box.w 1',
  ]);
  for (const row of rows)
    for (const [what, count] of [...row.shape.types, ...row.values.bars.map((bar) => [bar, bar.count])])
      expect(await find({ filter: filterOn(row, what) }), filterOn(row, what)).toHaveLength(count);
});

test('a check says which documents would fail and why, and changes nothing', async () => {
  const { call, target, collection } = await openCollection(server, [
    '{ _id: 1, name: "a", age: 1 }',
    '{ _id: 2, age: "x" }',
    ...Array(30).fill('{ name: "b", age: -1 }'),
  ]);
  const validator = bytesOf(
    '{ $jsonSchema: { required: ["name"], properties: { age: { bsonType: "int" } } }, age: { $not: { $lt: 0 } } }',
  );
  const { failing, examples } = await call('validation.check', { target, validator });
  expect(failing).toEqual(31);
  expect(examples.length).toEqual(20);
  expect(examples[0]).toEqual({ id: '2', reasons: ['name is missing', 'age breaks its rule'] });
  expect(examples[1].reasons).toEqual(['age breaks its rule']);
  expect(await collection.options()).toEqual({});
});

test('a validator is saved only over the one that was read', async () => {
  const { call, target, collection } = await openCollection(server);
  const before = await call('validation.read', { target });
  const after = { validator: bytesOf('{ n: { $gt: 1.0 } }'), level: 'moderate', action: 'error' };
  await call('validation.save', { target, before, after });
  expect(await call('validation.read', { target })).toEqual(after);
  await expect(collection.insertOne({ n: 0 })).rejects.toThrow('validation');
  await expect(call('validation.save', { target, before, after: before })).rejects.toMatchObject({
    name: 'ValidatorChanged',
  });
});

test('saves "refuse and log", or says that the server is too old', async () => {
  const { call, target } = await openCollection(server);
  const before = await call('validation.read', { target });
  const after = { validator: bytesOf('{ n: 1 }'), level: 'strict', action: 'errorAndLog' };
  const refusal = await call('validation.save', { target, before, after }).catch(({ message }) => message);
  expect(refusal).toBe(server.lacking.errorAndLog);
  expect(await call('validation.read', { target })).toEqual(refusal ? before : after);
});

test('a shared Atlas tier gives a schema and a plan, and a validator that it hides is not taken for none', async () => {
  const atlas = await startImitation(server, atlasSharedTier);
  onTestFinished(atlas.stop);
  const { call, target } = await openCollection(atlas, ['{ n: 1 }'], { options: { validator: { n: 1 } } });
  expect((await call('schema.sample', { target })).root.count).toBe(1);
  expect((await call('explain.run', { target, subject: { query: queryOf() }, execute: true })).plan.returned).toBe(1);
  await expect(call('validation.read', { target })).rejects.toThrow('may not read the validator');
});
