// Models generated from real collections are compiled, and their helpers run against a real server.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { storedCollection } from '../../main/testing/collection';
import { openPage } from '../../main/testing/page';
import { startServer } from '../../main/testing/server';
import { decodeDocument } from '../../shared/bson/decode';
import { modelKinds } from '../../shared/models/kinds';
import { install, runProgram, toolchains } from './toolchains';

const USERS = [
  '{ _id: ObjectId("000000000000000000000001"), email: "Ada@example.test", tenant: 1, type: "a", age: 36, balance: Decimal128("1.50"), joined: ISODate("2026-01-02"), note: null, tags: [], home: { zip: "01", geo: [1.5, 2.5] }, orders: [{ sku: "x", n: Long(2) }] }',
  '{ _id: ObjectId("000000000000000000000002"), email: "bo@example.test", tenant: 1, type: "b", balance: Decimal128("0"), joined: ISODate("2026-01-03"), note: "n", tags: ["t"], orders: [] }',
];
const ODD = [
  '{ _id: { r: 1, c: "x" }, "a`b": 1, "a,b": 2, "": 3, "-": 4, "名前": "n", "1st": true, extra: 1, Extra: 2, id: 3, "q\\"\\n*/": 1, func: 1, mixed: 1, grid: [[1], [2]], empty: {}, b: BinData(0, "AQ=="), r: /a/i, ts: Timestamp(1, 1), k: MinKey(), holes: [1, null] }',
  '{ _id: { r: 2, c: "y" }, mixed: "one", func: 2 }',
];

const PROGRAM = `package main
import ("context"; "errors"; "fmt"; "os"; "interop/models"; "go.mongodb.org/mongo-driver/v2/mongo"; "go.mongodb.org/mongo-driver/v2/mongo/options")
func must[T any](value T, err error) T { check(err); return value }
func check(err error) { if err != nil { panic(err) } }
func main() {
  ctx := context.Background()
  client := must(mongo.Connect(options.Client().ApplyURI(os.Getenv("MONGODB_URI"))))
  users, fresh := models.NewUserStore(client.Database("app")), models.NewUserStore(client.Database("fresh"))
  ada := must(users.ByEmail(ctx, "ADA@example.test"))
  bo := must(users.ByTenantAndType(ctx, 1, "b"))
  fmt.Println(*ada.Age, ada.Home.Zip, ada.Orders[0].N, ada.Note == nil, bo.Age == nil, must(users.ByID(ctx, bo.ID)).Email, models.UserFieldHomeZip)
  check(users.Save(ctx, ada))
  check(users.Delete(ctx, bo.ID))
  check(fresh.EnsureIndexes(ctx))
  check(fresh.EnsureIndexes(ctx))
  added := models.User{Email: "new"}
  check(fresh.Save(ctx, &added))
  fmt.Println(errors.Is(users.Delete(ctx, bo.ID), mongo.ErrNoDocuments), added.ID.IsZero(), mongo.IsDuplicateKeyError(fresh.Save(ctx, &models.User{Email: "NEW"})))
  odd := models.NewOddStore(client.Database("app"))
  check(odd.Save(ctx, must(odd.ByID(ctx, models.OddID{R: 1, C: "x"}))))
  fmt.Println(must(odd.ByFunc(ctx, 2)).Mixed)
}`;

let server;
beforeAll(async () => {
  server = await startServer();
  const db = server.client.db('app');
  await storedCollection(server.client, 'app', 'users').store(USERS);
  await storedCollection(server.client, 'app', 'odd "one"').store(ODD);
  await db
    .collection('users')
    .createIndexes([
      { key: { email: 1 }, unique: true, collation: { locale: 'en', strength: 2 } },
      { key: { tenant: 1, type: -1 }, unique: true, partialFilterExpression: { joined: { $gt: new Date(1000) } } },
      { key: { note: 'text' } },
      { key: { 'home.geo': '2dsphere' } },
    ]);
  await db.collection('odd "one"').createIndex({ func: 1 }, { unique: true });
});
afterAll(() => server.stop());

async function models(kind, collections = { users: 'User', 'odd "one"': 'Odd' }) {
  const { call, connect } = await openPage();
  const connectionId = await connect(server.uri);
  const generate = async (collection, name) => {
    const target = { connectionId, database: 'app', collection };
    const indexes = (await call('schema.indexes', { target })).map((bytes) => decodeDocument(bytes));
    return modelKinds[kind].generate({
      collection,
      name,
      indexes,
      root: (await call('schema.sample', { target })).root,
    });
  };
  return Promise.all(Object.entries(collections).map(([collection, name]) => generate(collection, name)));
}

async function writeGoModels(collections?) {
  const { go } = toolchains;
  await install(go);
  rmSync(join(go.dir, 'models'), { recursive: true, force: true });
  mkdirSync(join(go.dir, 'models'));
  const files = await models('go', collections);
  files.forEach((code, index) => writeFileSync(join(go.dir, 'models', `model${index}.go`), code));
  expect(execFileSync('gofmt', ['-d', 'models'], { cwd: go.dir }).toString()).toBe('');
  execFileSync('go', ['vet', './models'], { cwd: go.dir });
}

test('the derived $jsonSchema accepts the documents that it came from', async () => {
  const [users, odd] = (await models('validator')).map((text) => JSON.parse(text));
  const db = server.client.db('app');
  expect(await db.collection('users').countDocuments(users)).toEqual(2);
  expect(await db.collection('odd "one"').countDocuments(odd)).toEqual(2);
  expect(await db.collection('users').countDocuments(odd)).toEqual(0);
});

test('the TypeScript types compile under strict checking', async () => {
  await install(toolchains.typescript);
  for (const code of await models('typescript'))
    expect(await runProgram(toolchains.typescript, `${code}\nconsole.log('ok');`, server.uri)).toEqual(['ok']);
});

test('the Go models are as gofmt leaves them, pass vet, and fetch, save, delete and index without losing a field', async () => {
  await writeGoModels();
  const [users, odd] = ['users', 'odd "one"'].map((name) => server.client.db('app').collection(name));
  // The sample never saw these fields.
  await users.updateOne({ age: 36 }, { $set: { late: 1, 'home.late': 2 } });
  const stored = () =>
    Promise.all([users.findOne({}, { promoteValues: false }), odd.find({}, { promoteValues: false }).toArray()]);
  const before = await stored();
  expect(await runProgram(toolchains.go, PROGRAM, server.uri)).toEqual([
    '36 01 2 true true bo@example.test home.zip',
    'true false true',
    'one',
  ]);
  expect(await stored()).toEqual(before);
  expect(await server.client.db('fresh').collection('users').indexes()).toEqual(await users.indexes());
});

/** Returns a program whose `main` has `ctx`, `db` and the body. */
const programWith = (body: string) => `package main
import ("context"; "fmt"; "os"; "interop/models"; "go.mongodb.org/mongo-driver/v2/bson"; "go.mongodb.org/mongo-driver/v2/mongo"; "go.mongodb.org/mongo-driver/v2/mongo/options")
func must[T any](value T, err error) T { check(err); return value }
func check(err error) { if err != nil { panic(err) } }
func main() {
  ctx := context.Background()
  db := must(mongo.Connect(options.Client().ApplyURI(os.Getenv("MONGODB_URI")))).Database("app")
  ${body}
}`;

test('Save of a new document never replaces another, whatever the type of _id', async () => {
  const ids = { Text: ['"a"'], Number: ['1'], Mixed: ['1', '"a"'], Pair: ['{ a: 1 }'], Binary: ['BinData(0, "AQ==")'] };
  const stored = (name) => storedCollection(server.client, 'app', name);
  for (const [name, values] of Object.entries(ids))
    await stored(name).store(values.map((id) => `{ _id: ${id}, n: 1 }`));
  const names = Object.keys(ids);
  await writeGoModels(Object.fromEntries(names.map((name) => [name, name])));
  const program = programWith(`
  ${names.map((name) => `fmt.Println(models.New${name}Store(db).Save(ctx, &models.${name}{N: 2}))`).join('\n')}
  texts := models.NewTextStore(db)
  fmt.Println(mongo.IsDuplicateKeyError(texts.Save(ctx, &models.Text{ID: "a", N: 3})))
  added := models.Text{ID: "b", N: 4}
  check(texts.Save(ctx, &added))
  added.N = 5
  check(texts.Save(ctx, &added))
  added.ID = "c"
  check(texts.Save(ctx, &added))
  must(texts.Collection.DeleteOne(ctx, bson.M{"_id": "c"}))
  added.N = 6
  fmt.Println(texts.Save(ctx, &added))`);
  expect(await runProgram(toolchains.go, program, server.uri)).toEqual([
    ...names.map((name) => `a new ${name} needs an ID`),
    'true',
    'mongo: no documents in result',
  ]);
  expect(await stored('Text').texts()).toEqual(['{ _id: "a", n: 1 }', '{ _id: "b", n: 5 }']);
});

test('load and Save write what was changed, and leave every other byte', async () => {
  const accounts = storedCollection(server.client, 'app', 'accounts');
  await accounts.store([
    '{ _id: 1, n: 1, email: "a", active: true, at: ISODate("2026-01-02"), score: 1.5, note: "x", tags: ["t"], home: { zip: "1", city: "c" }, items: [{ sku: "s", qty: 1 }] }',
    '{ _id: 2, n: 1, email: "b", active: true, at: ISODate("2026-01-02"), score: 2, tags: [], home: { zip: "1", city: "c" }, items: [] }',
  ]);
  await writeGoModels({ accounts: 'Account' });
  // The sample has seen nothing like these.
  await accounts.store([
    '{ _id: 0, n: 1 }',
    '{ _id: 3, z: { b: 1, a: Long(2), "1": undefined }, note: null, n: 1, email: null, active: null, at: null, tags: null, home: null, items: [null], y: NaN }',
    '{ _id: 4, email: "lower", Email: "upper", EMAIL: 7, n: 1, score: 3, home: { Zip: "upper", "a.b": 1 }, "c.d": 1 }',
    '{ _id: 5, n: 1, note: "x", tags: ["a", null], home: { city: null }, items: [{ sku: "gone" }, { qty: 2.0, x: 1 }, { SKU: "k", sku: null }] }',
  ]);
  const before = await accounts.texts();
  const program = programWith(`
  store := models.NewAccountStore(db)
  var all []models.Account
  check(must(store.Collection.Find(ctx, bson.M{})).All(ctx, &all))
  for _, account := range all {
    must(db.Collection("rewritten").InsertOne(ctx, account))
    check(store.Save(ctx, &account))
    account.N++
    check(store.Save(ctx, &account))
  }
  cased := must(store.ByID(ctx, 4))
  fmt.Println(cased.Email, cased.Extra["Email"], cased.Home.Zip == "")
  cased.Extra["c.d"] = 2
  fmt.Println(store.Save(ctx, cased))

  nested := must(store.ByID(ctx, 5))
  must(store.Collection.UpdateByID(ctx, 5, bson.M{"$set": bson.M{"home.meanwhile": 1}}))
  nested.Note = nil
  nested.Home.Zip = "9"
  nested.Tags = append([]string{"new"}, nested.Tags...)
  nested.Items = nested.Items[1:]
  nested.Items[1].Qty = 7
  check(store.Save(ctx, nested))

  var projected models.Account
  check(store.Collection.FindOne(ctx, bson.M{"_id": 1}, options.FindOne().SetProjection(bson.M{"email": 1})).Decode(&projected))
  projected.Email = "changed"
  check(store.Save(ctx, &projected))`);
  expect(await runProgram(toolchains.go, program, server.uri)).toEqual([
    'lower upper true',
    'an update cannot name a field that is empty, starts with $ or has a dot',
  ]);
  expect(await storedCollection(server.client, 'app', 'rewritten').texts()).toEqual(before);
  const counted = before.map((text) => text.replace(' n: 1', ' n: 2').replace('email: "a"', 'email: "changed"'));
  expect(await accounts.texts()).toEqual([
    ...counted.slice(0, -1),
    '{ _id: 5, n: 2, tags: ["new", "a", null], home: { city: null, meanwhile: 1, zip: "9" }, items: [{ qty: 2.0, x: 1 }, { SKU: "k", sku: null, qty: 7 }] }',
  ]);
});
