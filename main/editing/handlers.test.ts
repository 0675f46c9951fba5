import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sameNode, toNode, withChild } from '../../shared/bson/splice';
import { stringOf } from '../../shared/bson/value';
import { isAtLeast } from '../../shared/capabilities/capabilities';
import { bytesOf, nodeOf } from '../../shared/testing/documents';
import { openCollection, sequenceOf, textOf } from '../testing/collection';
import { startDeployment } from '../testing/deployment';
import { failCommands, pauseAt } from '../testing/server';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

const canonical = (text: string) => textOf(nodeOf(text));

describe('an edit changes only what was edited', () => {
  test.for([
    [
      '{ _id: 1, n: Long("9007199254740993"), s: Long(7), w: 1.0, z: -0.0, p: Decimal128("19.900"), t: "a" }',
      '"a"',
      '"b"',
    ],
    ['{ _id: 1, "v.max": 1, v: { max: 2 } }', 'max": 1', 'max": 9'],
    ['{ _id: 1, rule: { $sum: [1, 2] }, t: "a" }', '"a"', '"b"'],
    ['{ _id: 1, rule: { $sum: [1, 2] }, t: "a" }', '2]', '3]'],
    ['{ _id: 1, m: { z: 1, "20": 2, "3": 3 } }', '"20": 2', '"20": 5'],
    ['{ _id: 1, m: { z: 1, "20": 2 } }', '2 }', '2, "9": 3, "3": 4 }'],
    ['{ _id: 1, a: BinData(3, "AAECAwQFBgcICQoLDA0ODw=="), b: BinData(4, "AAEC"), t: "a" }', '"a"', '"b"'],
    [
      '{ _id: 1, a: ISODate("0042-01-01"), b: ISODate("2400-01-01"), c: new Date(9000000000000000), t: "a" }',
      '"a"',
      '"b"',
    ],
    ['{ _id: 1, bad: "a\\udcc3(", t: "x" }', '"x"', '"y"'],
    ['{ _id: 1, bad: "a\\udcc3(", t: "x" }', 'bad:', 'renamed:'],
    ['{ _id: 1, at: Timestamp(0, 0), t: "a" }', 't: "a"', '"t.u": "a"'],
    ['{ _id: 1, n: 1 }', 'n: 1', 'n: 1.0'],
    ['{ _id: 1, t: "a" }', '"a"', '"$t"'],
  ])('in %s, %s becomes %s', async ([base, from, to], context) => {
    if (from === '2]') server.needs(context, 'dollarNames');
    if (base.includes('Timestamp')) server.needs(context, 'emptyTimestamps');
    const { save, texts, undo, remove } = await openCollection(server, [base]);
    await save(base, base.replace(from, to));
    expect(await texts()).toEqual([canonical(base.replace(from, to))]);
    await undo();
    expect(await texts()).toEqual([canonical(base)]);
    await remove(base);
    expect(await texts()).toEqual([]);
  });

  test('keeps hidden fields when saving under a projection', async () => {
    const { save, texts } = await openCollection(server, [
      '{ _id: 1, box: { w: 1, h: 2 }, keep: true, a: [{ x: 1, y: 2 }] }',
    ]);
    await save('{ _id: 1, box: { w: 1 }, a: [{ x: 1 }] }', '{ _id: 1, box: { w: 5 }, a: [{ x: 6 }] }');
    expect(await texts()).toEqual(['{ _id: 1, box: { w: 5, h: 2 }, keep: true, a: [{ x: 6, y: 2 }] }']);
    expect((await save('{ _id: 1 }', '{ _id: 1, keep: false }')).outcome).toBe('conflict');
    expect((await save('{ _id: 1, box: { w: 5 } }', '{ _id: 1 }')).outcome).toBe('conflict');
  });

  test('swaps two values between elements under a projection, if the edit is known to have moved neither', async () => {
    const { save, texts } = await openCollection(server, ['{ _id: 1, a: [{ k: "x", n: 1 }, { k: "y", n: 2 }] }']);
    const base = '{ _id: 1, a: [{ n: 1 }, { n: 2 }] }';
    const mine = '{ _id: 1, a: [{ n: 2 }, { n: 1 }] }';
    expect((await save(base, mine)).outcome).toBe('conflict');
    await save(base, mine, { keepsPositions: true });
    expect(await texts()).toEqual(['{ _id: 1, a: [{ k: "x", n: 2 }, { k: "y", n: 1 }] }']);
  });

  test('each edit or delete touches only the document with that very id', async () => {
    const hex = '"65f1a2b3c4d5e6f708192a3b"';
    const ids = [
      '77',
      '"77"',
      '{ r: 1, c: 2 }',
      '{ c: 2, r: 1 }',
      'UUID("00112233-4455-6677-8899-aabbccddeeff")',
      hex,
      `ObjectId(${hex})`,
    ];
    const expected = ids.map((id) => `{ _id: ${id}, t: 0 }`);
    const { save, remove, texts } = await openCollection(server, expected);
    for (const [index, id] of ids.entries()) {
      await save(expected[index], (expected[index] = `{ _id: ${id}, t: 1 }`));
      expect(await texts()).toEqual(expected);
    }
    while (expected.length > 0) {
      await remove(expected.shift());
      expect(await texts()).toEqual(expected);
    }
  });

  test('no change sends nothing, and the _id cannot change', async () => {
    const { save, backend, connectionId, history } = await openCollection(server, ['{ _id: 1, t: "a" }']);
    const sent = [];
    backend.connections.driver(connectionId).client.on('commandStarted', ({ commandName }) => sent.push(commandName));
    expect((await save('{ _id: 1, t: "a" }', '{ _id: 1, t: "a" }')).outcome).toBe('nothing');
    await expect(save('{ _id: 1, t: "a" }', '{ _id: 2, t: "a" }')).rejects.toMatchObject({ name: 'IdChanged' });
    expect(sent).toContain('find');
    expect(sent).not.toContain('update');
    expect(history()).toEqual([]);
  });

  test('a value of 9 MB is replaced and restored, though both do not fit in one command', async () => {
    const [base, mine] = ['a', 'b'].map((letter) =>
      withChild(nodeOf('{ _id: 1 }'), 'big', toNode(stringOf(letter.repeat(9e6)))),
    );
    const { call, target, store, undo, nodes } = await openCollection(server);
    await store([base]);
    await call('editing.save', { target, base: base.raw, mine: mine.raw });
    expect(sameNode((await nodes())[0], mine)).toBe(true);
    await undo();
    expect(sameNode((await nodes())[0], base)).toBe(true);
  });
});

describe('two editors', () => {
  const base = '{ _id: 1, a: 1, b: "x", list: [{ k: 1 }, { k: 2 }] }';

  test('keep both changes to different fields, and the second is refused on the same field', async () => {
    const first = await openCollection(server, [base]);
    const second = await openCollection(server, [], { name: first.target.collection });
    await first.save(base, base.replace('a: 1', 'a: 2'));
    await second.save(base, base.replace('"x"', '"y"'));
    const both = base.replace('a: 1', 'a: 2').replace('"x"', '"y"');
    const { outcome, stored } = await second.save(base, base.replace('a: 1', 'a: 3'));
    expect([outcome, textOf(stored), ...(await first.texts())]).toEqual(['conflict', both, both]);
  });

  test('of many that save at once, exactly one wins', async () => {
    const { save, texts, history } = await openCollection(server, [base]);
    const edited = (n) => base.replace('a: 1', `a: ${n + 10}`);
    const outcomes = (await Promise.all(Array.from({ length: 8 }, (_, n) => save(base, edited(n))))).map(
      ({ outcome }) => outcome,
    );
    expect(outcomes.filter((outcome) => outcome === 'conflict')).toHaveLength(7);
    expect(await texts()).toEqual([edited(outcomes.indexOf('saved'))]);
    expect(history()).toHaveLength(1);
  });

  test.each([
    ['another value', ['a: 1', 'a: 2'], [{ $set: { a: 7 } }]],
    ['the same number as another type', ['a: 1', 'a: 2'], [{ $set: { a: { $toDouble: '$a' } } }]],
    ['an array that holds the value', ['"x"', '"y"'], [{ $set: { b: ['$b'] } }]],
    ['the same text in capitals', ['"x"', '"y"'], [{ $set: { b: 'X' } }]],
    ['a reordered array', ['k: 2', 'k: 3'], [{ $set: { list: { $reverseArray: '$list' } } }]],
  ])('the guard stops a save when %s arrives between its read and its write', async (_, [from, to], update) => {
    const options = { collation: { locale: 'en', strength: 1 } };
    const { save, collection, texts } = await openCollection(server, [base], { options });
    const data = { failCommands: ['update'], appName: 'Sextant', blockConnection: true, blockTimeMS: 500 };
    const pause = await pauseAt(server.client, 'failCommand', { data });
    const saving = save(base, base.replace(from, to));
    await pause.reached();
    await collection.updateOne({ _id: 1 }, update);
    const theirs = await texts();
    await pause.release();
    expect((await saving).outcome).toBe('conflict');
    expect(await texts()).toEqual(theirs);
  });

  test('a document that was deleted is not brought back, and one that changed is not deleted', async () => {
    const { save, remove, collection, texts } = await openCollection(server, [base, '{ _id: 2, a: 1 }']);
    await collection.deleteOne({ _id: 1 });
    expect((await save(base, base.replace('"x"', '"y"'))).outcome).toBe('gone');
    expect((await remove('{ _id: 2, a: 1.0 }')).failures).toMatchObject([
      { index: 0, error: { name: 'DocumentChanged' } },
    ]);
    expect(await texts()).toEqual(['{ _id: 2, a: 1 }']);
  });
});

describe('a refusal names the field', () => {
  test('for a validator', async (context) => {
    server.needs(context, 'validationDetails');
    const schema = {
      required: ['name'],
      properties: { tags: { items: { properties: { n: { bsonType: 'int', description: 'a count' } } } } },
    };
    const options = { validator: { $jsonSchema: schema, age: { $gte: 18 } } };
    const base = '{ _id: 1, name: "a", age: 20, tags: [{ n: 1 }, { n: 2 }] }';
    const { save, history } = await openCollection(server, [base], { options });
    const error = await save(base, '{ _id: 1, age: 3, tags: [{ n: 1 }, { n: "2" }] }').catch((refusal) => refusal);
    // MongoDB 5.0 leaves a rule's description out of its refusal.
    const description = isAtLeast(server.version, '5.1') ? ' (a count)' : '';
    expect(error.fields).toEqual([
      { path: ['tags', '1', 'n'], problem: `must be of type "int", and is string${description}` },
      { path: ['name'], problem: 'is required' },
      { path: ['age'], problem: 'must satisfy {"$gte":18}' },
    ]);
    expect(history()).toEqual([]);
  });

  test('for a unique index, and then none of several documents is inserted', async (context) => {
    server.needs(context, 'transactions');
    const { insert, collection, texts } = await openCollection(server, ['{ _id: 1, mail: "a" }'], { shard: false });
    await collection.createIndex({ mail: 1 }, { unique: true });
    const { failures } = await insert('{ _id: 2, mail: "b" }', '{ _id: 3, mail: "a" }');
    expect(failures).toMatchObject([{ index: 1, error: { fields: [{ path: ['mail'] }] } }]);
    expect(failures[0].error.message).toBe(
      'Another document already has { mail: "a" }, and the index mail_1 is unique.',
    );
    expect((await insert('{ _id: 1, mail: "a" }')).failures).toMatchObject([{ error: { name: 'IdTaken' } }]);
    expect(await texts()).toHaveLength(1);
  });

  test('and a view says why it cannot be edited', async () => {
    const { save } = await openCollection(server, [], { options: { viewOn: 'people', pipeline: [] } });
    await expect(save('{ _id: 1 }', '{ _id: 1, a: 1 }')).rejects.toMatchObject({
      name: 'NotEditable',
      hint: 'Edit them in people.',
    });
  });
});

describe('conventions', () => {
  const conventions = { version: 'v', created: 'createdAt', updated: 'meta.at', readOnly: ['items.sku'] };
  const base = '{ _id: 1, v: Long("4"), a: 1, b: 1, items: [{ sku: "x", n: 1 }] }';
  async function conventional() {
    const opened = await openCollection(server, [base]);
    await opened.call('policy.setConventions', { target: opened.target, conventions });
    return opened;
  }

  test('a save raises the version in its own type and sets the time; a stale one conflicts on any field', async () => {
    const { save, texts } = await conventional();
    await save(base, base.replace('n: 1', 'n: 2'));
    expect((await texts())[0]).toMatch(
      /^\{ _id: 1, v: Long\("5"\), .*n: 2 \}\], meta: \{ at: ISODate\("[^"]+"\) \} \}$/,
    );
    expect((await save(base, base.replace('b: 1', 'b: 2'))).outcome).toBe('conflict');
  });

  test('protected fields are refused in an edit and in a bulk update, which follows the rest', async () => {
    const { save, bulk, collection } = await conventional();
    const broken = (path) => ({ name: 'ConventionBroken', fields: [{ path }] });
    await expect(save(base, base.replace('"x"', '"y"'))).rejects.toMatchObject(broken(['items', 'sku']));
    await expect(save(base, base.replace('"4"', '"9"'))).rejects.toMatchObject(broken(['v']));
    for (const update of [
      '{ $set: { "items.$[].sku": 1 } }',
      '{ $unset: { items: 1 } }',
      '[{ $set: { items: { sku: 1 } } }]',
      '{ $rename: { a: "items" } }',
    ])
      await expect(bulk({ filter: '{ a: 1 }', update })).rejects.toMatchObject(broken(['items', 'sku']));
    await bulk({ filter: '{ a: 1 }', update: '{ $inc: { b: 1 } }' });
    await bulk({ filter: '{ a: 1 }', update: '[{ $set: { b: 7 } }]' });
    await bulk({ filter: '{ _id: 2 }', update: '{ $set: { b: 1 } }', upsert: true });
    const at = expect.any(Date);
    expect(await collection.find().toArray()).toMatchObject([
      { v: 6, b: 7, meta: { at } },
      { v: 1, createdAt: at, meta: { at } },
    ]);
  });
});

describe('a lost answer', () => {
  const base = '{ _id: 1, v: 1, t: "a" }';
  const lost = { writeConcernError: { code: 91, codeName: 'ShutdownInProgress', errmsg: 'going down' } };

  test.each([
    ['before the write', { closeConnection: true }],
    ['after the write', lost],
  ])('%s leaves a save, an insert and a delete made once', async (_, how) => {
    const { call, target, save, insert, remove, texts, history } = await openCollection(server, [base]);
    await call('policy.setConventions', { target, conventions: { version: 'v', readOnly: [] } });
    await failCommands(server.client, ['update'], how);
    expect((await save(base, base.replace('"a"', '"b"'))).outcome).toBe('saved');
    await failCommands(server.client, ['insert'], how);
    expect((await insert('{ _id: 2 }')).failures).toEqual([]);
    expect(await texts()).toEqual(['{ _id: 1, v: 2, t: "b" }', '{ _id: 2 }']);
    await failCommands(server.client, ['delete'], how);
    expect((await remove('{ _id: 2 }')).failures).toEqual([]);
    expect(history().map(({ kind, state }) => `${kind} ${state}`)).toEqual(['delete done', 'insert done', 'edit done']);
  });

  test('that never comes is reported as unknown, and looked up later', async () => {
    const { call, save, history, undo, texts } = await openCollection(server, [base]);
    await failCommands(server.client, ['update'], lost, 100);
    await expect(save(base, base.replace('"a"', '"b"'))).rejects.toMatchObject({ name: 'OutcomeUnknown' });
    await failCommands(server.client, ['update'], lost, 0);
    expect(history()).toMatchObject([{ state: 'interrupted' }]);
    await call('writeHistory.recover', { id: history()[0].id });
    expect(history()).toMatchObject([{ state: 'done', counts: { modified: 1 } }]);
    await undo();
    expect(await texts()).toEqual([base]);
  });
});

test('reading for a review gives whole documents, in the order asked', async () => {
  const { call, target } = await openCollection(server, ['{ _id: 1, a: 1 }', '{ _id: 2, a: 2 }']);
  const { bytes } = await call('editing.read', {
    target,
    documents: sequenceOf('{ _id: 2 }', '{ _id: 9 }', '{ _id: 1 }'),
  });
  expect(bytes).toEqual(sequenceOf('{ _id: 2, a: 2 }', '{ _id: 1, a: 1 }'));
  await expect(call('editing.read', { target, documents: bytesOf('{ a: 1 }') })).rejects.toMatchObject({
    name: 'MissingId',
  });
});
