import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { driverDocument } from '../../main/core/operations/driver-values';
import { draftOf, openPage, textsOf } from '../../main/testing/page';
import { startServer } from '../../main/testing/server';
import { decodeDocument } from '../../shared/bson/decode';
import { fieldOf, numberOf } from '../../shared/bson/value';
import { generateCode } from '../../shared/codegen/languages';
import { compilePipeline } from '../../shared/pipeline/compile';
import { compileQuery } from '../../shared/query/compile';
import { emptyDraft } from '../../shared/query/draft';
import { parseDocument } from '../../shared/syntax/parse';
import { printValue, quote } from '../../shared/syntax/print';
import { encodeAggregation } from '../../shared/wire/aggregation';
import { encodeQuery } from '../../shared/wire/query';
import { install, runProgram, toolchains } from './toolchains';

const COLLECTION = 'odd "name" \\ é';

const typed = [
  ...['7', '-2147483648', 'Long(7)', 'Long("-9223372036854775808")', 'Long("9007199254740993")'],
  ...[
    '1.0',
    '-0.0',
    '0.30000000000000004',
    '1e300',
    '5e-324',
    'NaN',
    'Infinity',
    '-Infinity',
    'Decimal128("19.900")',
    'Decimal128("-1E+6000")',
  ],
  ...[
    'ISODate("2026-03-04T05:06:07.089Z")',
    'ISODate("1969-12-31T23:59:59.999Z")',
    'ISODate("0042-01-01")',
    'new Date(300000000000000)',
  ],
  ...[
    'ObjectId("66f1a2b3c4d5e6f708192a3b")',
    'UUID("00112233-4455-6677-8899-aabbccddeeff")',
    'HexData(3, "00112233445566778899aabbccddeeff")',
  ],
  ...[
    'BinData(0, "AP8i")',
    'BinData(128, "")',
    'Timestamp(4000000000, 2)',
    '/^a\\/"b\\d/im',
    'BSONRegExp("a b", "sx")',
    '/^a.b$/i',
    '/a++/',
    'Code("f(\\"x\\")")',
  ],
  ...['true', 'false', 'null', 'MinKey()', 'MaxKey()', '[]', '[null]', '[[1], { a: [2.0] }]', '{}', '{ b: 1, a: 2 }'],
];
const awkward = [
  '',
  '"; exit(1) //',
  "'''",
  'back\\slash\\u0022',
  'two\nlines\r\t',
  '${x} `y` %s {z}',
  '*/ #',
  '\0\x7f\u2028\u202e\ufeff',
  'é世🧭\u{e0001}',
].map(quote);
const values = [...typed, ...awkward];
const anyOf = (list) => `{ $or: [${list.map((value) => `{ v: { $eq: ${value} } }`)}] }`;

const query = (parts) => ({ query: compileQuery({ ...emptyDraft, ...parts }, '').query });
const pipeline = (text, options?) => ({ aggregation: compilePipeline(draftOf(text, options)) });
const COLLATION =
  '{ locale: "en", strength: 2, numericOrdering: true, caseFirst: "off", alternate: "shifted", maxVariable: "space" }';

const cases = {
  'every common type and awkward string': query({ filter: anyOf(values), sort: '{ _id: 1 }' }),
  'key order, odd names and every option': query({
    filter:
      '{ m: { z: 1, "20": 2, "3": 3 }, name: "ADA", "a \\"b\\"\\n": { $exists: false }, __proto__: { $exists: false } }',
    projection: '{ m: 0, "3": 0 }',
    sort: '{ z: -1, "3": 1 }',
    hint: '{ z: 1, "3": 1 }',
    skip: '1',
    limit: '2',
    collation: COLLATION,
    comment: 'a "comment" \\',
    deadline: '20500',
  }),
  'no filter, and a hint by name': query({ hint: '_id_', limit: '3' }),
  'a pipeline with every value and option': pipeline(
    `{ $match: { name: "ADA" } }, { $sort: { z: -1, "3": 1 } }, { $lookup: { from: ${quote(COLLECTION)}, pipeline: [{ $count: "n" }], as: "all" } },
     { $project: { all: 1, given: "$$given", values: { $literal: [${values}] } } }`,
    { let: '{ given: Long(5) }', collation: COLLATION, hint: '{ z: 1, "3": 1 }', comment: 'piped', deadline: '20000' },
  ),
  'an empty pipeline': pipeline('[]', { hint: '_id_' }),
};

let server;
const db = () => server.client.db('t');

beforeAll(async () => {
  server = await startServer();
  const texts = values.map((value, id) => `{ _id: ${id}, v: ${value} }`);
  await db()
    .collection('stored')
    .insertMany(
      texts.map((text) => driverDocument(parseDocument(text))),
      { forceServerObjectId: true },
    );
  const ordered = [1, 2, 3, 4].map((n) =>
    driverDocument(
      parseDocument(`{ _id: ${100 + n}, name: "ada", z: ${n % 2}, "3": ${n}, m: { z: 1, "20": 2, "3": 3 } }`),
    ),
  );
  await db().collection('stored').insertMany(ordered, { forceServerObjectId: true });
  await db().renameCollection('stored', COLLECTION);
  await db()
    .collection(COLLECTION)
    .createIndex(
      new Map([
        ['z', 1],
        ['3', 1],
      ]),
    );
  await db().command({ profile: 2 });
});
afterAll(() => server.stop());

/** Returns the last command that the server's profiler recorded. */
async function lastCommand() {
  const asked = { $or: [{ 'command.find': COLLECTION }, { 'command.aggregate': COLLECTION }] };
  const entry = await db()
    .collection('system.profile')
    .findOne(asked, { sort: { $natural: -1 }, projection: { command: 1 }, raw: true });
  const command = fieldOf(decodeDocument(entry), 'command');
  const exact = ['filter', 'projection', 'sort', 'pipeline', 'let', 'hint', 'comment', 'allowDiskUse'].map((name) => [
    name,
    fieldOf(command, name),
  ]);
  return {
    ...Object.fromEntries(
      exact
        .map(([name, value]) => [name, value && printValue(value).replace(/^(\{\}|"sextant")$/, '')])
        .filter(([, text]) => text),
    ),
    collation: fieldOf(command, 'collation')
      ?.fields.map(([name, value]) => `${name} ${printValue(value)}`)
      .sort(),
    window: ['skip', 'limit'].map((name) => numberOf(fieldOf(command, name))),
  };
}

describe.each(Object.keys(toolchains))('%s', (language) => {
  beforeAll(() => install(toolchains[language]));

  test.each(Object.entries(cases))('%s', async (_, operation) => {
    const { call, connect } = await openPage();
    const target = { connectionId: await connect(server.uri), database: 't', collection: COLLECTION };
    const page = operation.query
      ? await call('documents.find', { cursorId: 'c', target, query: encodeQuery(operation.query) })
      : await call('pipeline.run', { cursorId: 'c', target, aggregation: encodeAggregation(operation.aggregation) });
    const sentByApp = await lastCommand();
    expect(textsOf(page).length).toBeGreaterThan(1);

    const code = generateCode(
      language,
      { ...operation, ...target, deadlineMs: (operation.query ?? operation.aggregation).deadlineMs ?? 30_000 },
      'program',
    );
    const printed = await runProgram(toolchains[language], code, server.uri);
    expect(await lastCommand()).toEqual(sentByApp);
    // JavaScript reorders integer-like names as it decodes, whatever was asked; the stored order is checked above.
    const comparable = (texts) =>
      texts.filter((text) => !/node|typescript|mongosh/.test(language) || !text.includes('"20"'));
    expect(comparable(printed.map((line) => printValue(parseDocument(line))))).toEqual(comparable(textsOf(page)));
    expect(printed).toHaveLength(textsOf(page).length);
  });
});
