import { expect, test } from 'vitest';
import { capabilitiesFrom } from '../capabilities/capabilities';
import { parseDocument } from '../syntax/parse';
import { whyNoBuckets, whyNoIndex, whyNoOptions } from './requirements';

const serverAt = (version) => capabilitiesFrom({ product: 'MongoDB', version, topology: 'replicaSet' });

test.each([
  ['{ timeseries: { timeField: "at" } }', '4.4.2', '5.0'],
  ['{ timeseries: { timeField: "at", bucketRoundingSeconds: 60 } }', '6.0.5', '6.3'],
  ['{ clusteredIndex: { key: { _id: 1 }, unique: true } }', '5.0.4', '5.3'],
  ['{ changeStreamPreAndPostImages: { enabled: true } }', '5.0.4', '6.0'],
  ['{ viewOn: "a", pipeline: [{ $group: { _id: 1, n: { $topN: {} } } }] }', '5.0.4', '5.2'],
  ['{ validator: { $expr: { $getField: "a" } } }', '4.4.2', '5.0'],
])('%s is refused by %s, and not by %s', (text, old, wanted) => {
  const options = parseDocument(text);
  expect(whyNoOptions(serverAt(old), options)).toContain(`MongoDB ${wanted} or later, and this server is ${old}.`);
  expect(whyNoOptions(serverAt(`${wanted}.0`), options)).toBeUndefined();
});

test('what is switched off, or only quoted, needs nothing', () => {
  const options =
    '{ changeStreamPreAndPostImages: { enabled: false }, pipeline: [{ $set: { a: { $literal: { $fill: 1 } } } }] }';
  expect(whyNoOptions(serverAt('4.4.2'), parseDocument(options))).toBeUndefined();
});

test.each([
  ['{ key: { a: 1, "b.$**": 1 } }', '{}', '7.0'],
  ['{ key: { a: 1 }, partialFilterExpression: { a: { $in: [1] } } }', '{}', '6.0'],
  ['{ key: { value: 1 } }', '{ timeseries: { timeField: "at", metaField: "m" } }', '6.0'],
  ['{ key: { "m.site": 1, at: 1 } }', '{ timeseries: { timeField: "at", metaField: "m" } }', undefined],
  ['{ key: { "$**": 1 } }', '{}', undefined],
])('on 5.0, the index %s of %s needs %s', (index, options, wanted) => {
  const reason = whyNoIndex(serverAt('5.0.4'), parseDocument(index), parseDocument(options));
  expect(reason?.match(/MongoDB (\S+)/)[1]).toBe(wanted);
});

test('buckets go only to a server that can read their format', () => {
  const formatsOf = (version) => [1, 2, 3].filter((format) => !whyNoBuckets(serverAt(version), format));
  expect(['5.0.4', '6.0.5', '8.0.0'].map(formatsOf)).toEqual([[1], [1, 2], [1, 2, 3]]);
});
