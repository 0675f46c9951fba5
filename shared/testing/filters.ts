import fc from 'fast-check';

const join = (open: string, close: string) => (parts: string[]) => `${open}${parts.join(', ')}${close}`;
const entries = (entry: fc.Arbitrary<[string, string]>, minLength: number) =>
  fc
    .uniqueArray(entry, { minLength, maxLength: 3, selector: ([name]) => name })
    .map((all) => join('{ ', ' }')(all.map((pair) => pair.join(': '))));

/** The values are few, so that filters often match documents. */
export const valueText = fc.constantFrom(
  ...[
    '0',
    '1',
    '2',
    '1.0',
    'Long(2)',
    '"a"',
    '"A.b"',
    '"ab"',
    'null',
    'true',
    '[1, 2]',
    '[]',
    '{ x: 1 }',
    '{}',
    '{ "$numberLong": "1" }',
  ],
);
const pattern = fc.constantFrom('/^a/', '/a\\.b/i', '/a.b/i', '/b$/', '/^/', '/A/');

export const { filterText } = fc.letrec((tie) => ({
  operator: fc.oneof(
    { maxDepth: 3 },
    fc.tuple(fc.constantFrom('$eq', '$ne', '$gt', '$gte', '$lt', '$lte'), valueText),
    fc.tuple(
      fc.constantFrom('$in', '$nin', '$all'),
      fc.array(fc.oneof(valueText, pattern), { maxLength: 3 }).map(join('[', ']')),
    ),
    fc.constantFrom(
      ['$exists', 'true'],
      ['$exists', 'false'],
      ['$exists', '0'],
      ['$size', '2'],
      ['$type', '"string"'],
      ['$type', '[1, 2]'],
      ['$mod', '[2, 0]'],
      ['$eq', '/^a/'],
    ),
    fc.tuple(fc.constant('$regex'), fc.oneof(pattern, fc.constantFrom('"^a"', '"a", $options: "i"'))),
    fc.tuple(fc.constant('$not'), fc.oneof(pattern, tie('operators'))),
    fc.tuple(fc.constant('$elemMatch'), fc.oneof(tie('operators'), tie('filterText'))),
  ),
  operators: entries(tie('operator'), 1),
  clause: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 3,
      arbitrary: fc.tuple(
        fc.constantFrom('a', 'b', 'x', '"a.x"'),
        fc.oneof(valueText, pattern, tie('operators'), tie('operators')),
      ),
    },
    fc.tuple(
      fc.constantFrom('$and', '$or', '$nor'),
      fc.array(tie('filterText'), { minLength: 1, maxLength: 3 }).map(join('[', ']')),
    ),
    fc.constant(['$expr', '{ $gt: ["$a", "$b"] }']),
  ),
  filterText: entries(tie('clause'), 0),
}));
