import { expect, test } from 'vitest';
import { SchemaBuilder } from '../schema/infer';
import { parseDocument } from '../syntax/parse';
import { nodeOf } from '../testing/documents';
import { modelKinds } from './kinds';

const builder = new SchemaBuilder();
builder.add(nodeOf('{ _id: ObjectId(), user_id: 1, note: null, tags: ["a"], home: { zip: "1" }, "a b": 1 }'));
builder.add(nodeOf('{ _id: ObjectId(), user_id: Long(2), note: "x", tags: [], at: new Date(0), "a b": "x" }'));
const request = {
  collection: 'users',
  name: 'User',
  root: builder.finish(),
  indexes: [parseDocument('{ v: 2, key: { user_id: 1, "home.zip": 1 }, name: "u", unique: true }')],
};

test('Go has pointers for what may be absent or null, constants, and a fetch for each unique key', () => {
  const code = modelKinds.go.generate(request).replace(/ +/g, ' ');
  for (const line of [
    'UserID int64 `bson:"user_id"`',
    'Note *string `bson:"note"`',
    'Home *UserHome `bson:"home,omitempty"`',
    'AB any `bson:"a b"`',
    'UserFieldHomeZip = "home.zip"',
    'ByUserIDAndHomeZip(ctx context.Context, userID int64, homeZip string)',
  ])
    expect(code).toContain(line);
});

test('TypeScript and JSON Schema tell optional from nullable', () => {
  expect(modelKinds.typescript.generate(request)).toContain(
    '  note: string | null;\n  tags: string[];\n  home?: UserHome;\n  "a b": number | string;\n  at?: Date;\n',
  );
  expect(JSON.parse(modelKinds.jsonSchema.generate(request))).toMatchObject({
    required: ['_id', 'user_id', 'note', 'tags', 'a b'],
    properties: {
      note: { type: ['null', 'string'] },
      at: { format: 'date-time' },
      tags: { items: { type: 'string' } },
    },
  });
});

test('TypeScript says which numbers change their type when they are written back, and knows a DBRef', () => {
  const sample = new SchemaBuilder();
  sample.add(nodeOf('{ price: 2.0, counts: [Long(1)], n: 1, owner: { $ref: "users", $id: 1 } }'));
  expect(modelKinds.typescript.generate({ ...request, root: sample.finish() })).toMatch(
    /a double.*\n {2}price: number;\n.*an int64.*\n {2}counts: .*\n {2}n: number;\n {2}owner: DBRef;/,
  );
});
