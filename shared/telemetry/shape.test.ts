import { EJSON, ObjectId } from 'bson';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCut } from './logs/fields';
import { serverError } from './redact';
import { describeCommand } from './shape';

const shapeOf = (command, values = false) => describeCommand(Object.keys(command)[0], 'db', command, values);

test.each([
  [
    { find: 'c', filter: { a: { $in: [1, 2, 3] }, b: new Date(), c: { $exists: false } }, sort: { a: -1 } },
    'find({ a: { $in: ["?"] }, b: "?", c: { $exists: false } }).sort({ a: -1 })',
  ],
  [{ update: 'c', updates: [{ q: { _id: new ObjectId() }, u: { $set: { a: 1 } } }] }, 'update({ _id: "?" })'],
  [{ insert: 'c', documents: [{ a: 1 }] }, 'insert()'],
  [
    {
      aggregate: 'c',
      pipeline: [
        { $match: { price: '$5', n: 1 } },
        { $lookup: { from: 'x', as: 'y' } },
        { $group: { _id: '$k', n: { $sum: 1 } } },
        { $limit: 1 },
      ],
    },
    'aggregate([{ $match: { price: "?", n: "?" } }, { $lookup: { from: "x", as: "y" } }, { $group: { _id: "$k", n: { $sum: 1 } } }, { $limit: "?" }])',
  ],
])('a driver’s objects and its logged JSON give one shape: %j', (command, shape) => {
  for (const form of [command, ...[true, false].map((relaxed) => JSON.parse(EJSON.stringify(command, { relaxed })))])
    expect(shapeOf(form)).toEqual({ name: Object.keys(command)[0], namespace: 'db.c', shape });
});

test('no value reaches a shape, wherever it stands', () => {
  const names = fc.constantFrom('a', '$in', '$expr', '$match', '$set', 'from', 'as', '$literal', 'pipeline', '$regex');
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('PRIVATE', 424242),
      fc.array(tie('tree'), { maxLength: 3 }),
      fc.dictionary(names, tie('tree'), { maxKeys: 3 }),
    ),
  }));
  fc.assert(
    fc.property(tree, fc.constantFrom('$match', '$set', '$project'), (value, stage) => {
      const shapes = [
        { find: 'c', filter: value, sort: { a: value } },
        { aggregate: 'c', pipeline: [{ [stage]: value }] },
      ].map((command) => shapeOf(command).shape);
      expect(shapes.join()).not.toMatch(/PRIVATE|424242/);
    }),
  );
});

test('values are kept when asked for, and credentials never', () => {
  const { values } = shapeOf(
    { find: 'c', filter: { name: 'Ada', password: 'hunter2', at: 'mongodb://u:hunter2@h' } },
    true,
  );
  expect(values).toBe('find({ name: "Ada", password: "?", at: "mongodb://*****@h" })');
  expect(shapeOf({ createUser: 'ada', pwd: 'hunter2' }, true)).toEqual({
    name: 'createUser',
    namespace: 'db',
    shape: 'createUser()',
  });
});

test.each([
  [
    'DuplicateKey',
    'E11000 duplicate key error collection: d.c dup key: { mail: "PRIVATE" }',
    false,
    'DuplicateKey: duplicate key error collection …',
  ],
  [
    'BadValue',
    "Executor error :: caused by :: Failed to parse number 'PRIVATE'",
    false,
    'BadValue: Failed to parse number …',
  ],
  ['BadValue', "Failed to parse number 'shown'", true, "BadValue: Failed to parse number 'shown'"],
  [
    'Unauthorized',
    'not authorized on d to execute command { createUser: "u", pwd: "PRIVATE" }',
    true,
    'Unauthorized: not authorized on d to execute command …',
  ],
])('the error %s is kept without what it quotes', (codeName, message, values, kept) => {
  expect(serverError(codeName, message, values)).toBe(kept);
});

test('JSON that is cut anywhere keeps the fields before the cut', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 3 }), fc.nat(), (filter, cut) => {
      const rest = JSON.stringify({ filter, limit: 1 }).slice(1);
      expect(parseCut(`{"find": "c",${rest.slice(0, cut % rest.length)}...`).find).toBe('c');
    }),
  );
});
