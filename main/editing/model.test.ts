// This test checks random edits, bulk writes and undos, with awkward ids and shard keys, against a model of the stored
// bytes.
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { nodeOf } from '../../shared/testing/documents';
import { openCollection, textOf } from '../testing/collection';
import { namedDeployment, startDeployment } from '../testing/deployment';

let server;
beforeAll(async () => void (server = await startDeployment({ replicaSet: true })));
afterAll(() => server.stop());

const ids = [
  '1',
  '2.5',
  'Long("9007199254740993")',
  '"1"',
  '"$n"',
  '""',
  'null',
  '{ r: 1, c: 2 }',
  '{ c: 2, r: 1 }',
  'ISODate("0001-01-01")',
  'BinData(3, "AAECAwQFBgcICQoLDA0ODw==")',
  'ObjectId("65f1a2b3c4d5e6f708192a3b")',
];
/** The collection is split at "m", so each inner list is one shard. Undefined stands for a missing field. */
const regionsByShard = [
  [undefined, 'null', '7', '7.5', '"$eu"', '"EU"', '"eu"'],
  ['"us"', '"ü"', '{ zone: 1 }', 'true', 'ISODate("9999-12-31")'],
];
const extras = ['', ', w: 1.0, m: { "2": 1, "1": 2 }', ', list: [[], { a: null }], z: -0.0', ', p: Decimal128("1.50")'];

const region = fc.constantFrom(...regionsByShard.flat());
const row = fc.record({ id: fc.constantFrom(...ids), region, n: fc.nat(3), extra: fc.constantFrom(...extras) });
const step = fc.oneof(
  fc.record({ kind: fc.constant('insert'), row }),
  fc.record({ kind: fc.constant('edit'), pick: fc.nat(), n: fc.nat(3), extra: fc.constantFrom(...extras) }),
  fc.record({ kind: fc.constant('move'), pick: fc.nat(), region }),
  fc.record({ kind: fc.constant('delete'), picks: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }) }),
  fc.record({ kind: fc.constantFrom('bulkUpdate', 'bulkDelete'), n: fc.nat(3), pick: fc.option(fc.nat()) }),
  { arbitrary: fc.record({ kind: fc.constant('undo'), back: fc.nat(2) }), weight: 2 },
);

const textOfRow = ({ id, region, n, extra }) =>
  textOf(nodeOf(`{ _id: ${id}${region === undefined ? '' : `, at: { region: ${region} }`}, n: ${n}${extra} }`));

/** The model works out what should be stored, with no code of the write path. */
class Model {
  rows = [];
  writes = [];

  constructor(readonly sharded: boolean) {}

  /** An `_id` is unique within one shard. */
  clashes(added, except?) {
    const shardOf = ({ region }) => (this.sharded ? regionsByShard.findIndex((all) => all.includes(region)) : 0);
    return this.rows.some((other) => other !== except && other.id === added.id && shardOf(other) === shardOf(added));
  }

  /** Returns false, and changes nothing, unless `before` is stored exactly and `after` has room. */
  apply({ before, after }) {
    const stored = before && this.rows.find((other) => textOfRow(other) === textOfRow(before));
    if ((before && !stored) || (after && this.clashes(after, stored))) return false;
    this.rows = [...this.rows.filter((other) => other !== stored), ...(after ? [after] : [])];
    return true;
  }

  write(changes, entry) {
    const made = changes.filter(
      (change) =>
        !(change.before && change.after && textOfRow(change.before) === textOfRow(change.after)) && this.apply(change),
    );
    const { inserted = 0, modified = 0, deleted = 0 } = entry?.counts ?? {};
    expect(inserted + modified + deleted).toBe(made.length);
    if (made.length > 0) this.writes.push({ id: entry.id, changes: made });
  }
}

async function take(action, model: Model, page) {
  const chosen = (pick: number) => model.rows[pick % model.rows.length];
  const { kind } = action;
  if (kind === 'insert') return model.write([{ after: action.row }], (await page.insert(textOfRow(action.row))).entry);
  if (kind === 'undo') {
    const write = model.writes.at(-1 - (action.back % model.writes.length));
    if (!write) return;
    for (const { before, after } of write.changes) model.apply({ before: after, after: before });
    return page.undo(write.id);
  }
  if (model.rows.length === 0) return;
  if (kind === 'delete') {
    const gone = [...new Set(action.picks.map(chosen))];
    return model.write(
      gone.map((before) => ({ before })),
      (await page.remove(...gone.map(textOfRow))).entry,
    );
  }
  if (kind === 'edit' || kind === 'move') {
    const before = chosen(action.pick);
    const after = {
      ...before,
      ...(kind === 'move' ? { region: action.region } : { n: action.n, extra: action.extra }),
    };
    const saving = page.save(textOfRow(before), textOfRow(after));
    if (model.clashes(after, before)) return expect(saving).rejects.toMatchObject({ code: 11000 });
    return model.write([{ before, after }], (await saving).entry);
  }
  // A filter on one id also finds the document of that id on the other shard.
  const id = action.pick === null ? undefined : chosen(action.pick).id;
  const filter = id === undefined ? `{ n: ${action.n} }` : `{ _id: { $eq: ${id} } }`;
  const matches = model.rows.filter((one) => (id === undefined ? one.n === action.n : one.id === id));
  const updates = kind === 'bulkUpdate';
  const entry = await page.bulk({ filter, ...(updates && { update: '{ $inc: { n: 1 } }' }) });
  model.write(
    matches.map((before) => ({ before, after: updates ? { ...before, n: before.n + 1 } : undefined })),
    entry,
  );
}

test('after each of many random writes and undos, the stored bytes are those of the model', async () => {
  const sharded = server.topology === 'sharded';
  const name = randomUUID();
  const page = await openCollection(server, [], {
    name,
    shard: { key: { 'at.region': 1 }, splitAt: { 'at.region': 'm' } },
  });
  const runs = Math.ceil(fc.readConfigureGlobal().numRuns / (namedDeployment ? 10 : 30));
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 8, maxLength: 20 }),
      fc.array(step, { minLength: 6, maxLength: 14 }),
      async (first, steps) => {
        const model = new Model(sharded);
        for (const after of first) model.apply({ after });
        await page.collection.deleteMany({});
        await page.store(model.rows.map(textOfRow));
        for (const action of steps) {
          await take(action, model, page);
          expect((await page.texts()).sort()).toEqual(model.rows.map(textOfRow).sort());
        }
      },
    ),
    // Shrinking would repeat thousands of writes.
    { numRuns: runs, endOnFailure: true },
  );
}, 300_000);
