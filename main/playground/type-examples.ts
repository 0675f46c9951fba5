import type { BsonDocument } from '../../shared/bson/value';
import { parseDocument } from '../../shared/syntax/parse';

const examples: readonly (readonly [about: string, value: string])[] = [
  ['string', '"Grüße, Καλημέρα, Привет"'],
  ['string that looks like markup', '"<b>stays text</b>"'],
  ['string that is not valid UTF-8', '"a\\udcc3("'],
  ['int32', '42'],
  ['int64 beyond a double', 'Long("9007199254740993")'],
  ['double with no fraction', '1.0'],
  ['double with all its digits', '0.30000000000000004'],
  ['negative zero', '-0.0'],
  ['not a number', 'NaN'],
  ['decimal128 with trailing zeros', 'Decimal128("19.900")'],
  ['boolean', 'true'],
  ['null', 'null'],
  ['date', 'ISODate("2026-07-15T12:00:00Z")'],
  ['date in the year 42', 'ISODate("0042-01-01T00:00:00Z")'],
  ['date beyond any calendar', 'new Date(9000000000000000)'],
  ['objectId', 'ObjectId("66f1a2b3c4d5e6f708192a3b")'],
  ['UUID', 'UUID("00112233-4455-6677-8899-aabbccddeeff")'],
  ['legacy UUID, in Java byte order', 'LegacyJavaUUID("00112233-4455-6677-8899-aabbccddeeff")'],
  ['binary', 'BinData(0, "c2V4dGFudA==")'],
  ['regular expression', '/^north/i'],
  ['timestamp', 'Timestamp(1780000000, 1)'],
  ['object with integer-like keys', '{ z: 1, "20": 2, "3": 3 }'],
  ['array', '[1, "two", { three: 3.0 }, [4]]'],
  ['minKey', 'MinKey()'],
  ['maxKey', 'MaxKey()'],
  ['code', 'Code("function () { return 1; }")'],
  ['code with scope (deprecated)', 'Code("x + 1", { x: 1 })'],
  ['symbol (deprecated)', 'BSONSymbol("aries")'],
  ['undefined (deprecated)', 'undefined'],
  ['dbPointer (deprecated)', 'DBPointer("shop.orders", ObjectId("66f1a2b3c4d5e6f708192a3b"))'],
];

/** Returns one document for each BSON type, and for the values that other tools get wrong. */
export function typeExamples(): BsonDocument[] {
  return examples.map(([about, value], index) =>
    parseDocument(`{ _id: ${index + 1}, about: "${about}", value: ${value} }`),
  );
}
