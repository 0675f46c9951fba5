import { JavascriptValues, javascriptStyle, needsMap } from './javascript-values';
import { indent, joinLines, formatList } from './layout';
import { URI_VARIABLE, type CodeRequest, type CodeForm } from './request';
import { plainDirections } from './values';

function subjectOf({ query, aggregation }: CodeRequest, js: JavascriptValues): string {
  return query
    ? js.document(query.filter)
    : formatList(
        '[',
        aggregation.stages.map((stage) => js.document(stage)),
        ']',
        javascriptStyle,
      );
}

function optionsOf(
  { query, aggregation, deadlineMs }: CodeRequest,
  js: JavascriptValues,
  more: Record<string, string | undefined>,
): string {
  const { hint, comment, collation } = query ?? aggregation;
  const sort = query?.sort && plainDirections(query.sort);
  const options = Object.entries({
    ...more,
    sort: sort && (needsMap(sort) ? js.pairs(sort) : js.document(sort)),
    skip: query?.skip?.toString(),
    limit: query?.limit?.toString(),
    allowDiskUse: aggregation?.allowDiskUse.toString(),
    let: aggregation?.let && js.document(aggregation.let),
    collation: collation && js.document(collation),
    hint: hint && js.hint(hint),
    comment: comment && js.string(comment),
    maxTimeMS: String(deadlineMs),
  });
  return js.object(options.flatMap(([name, code]) => (code ? [[name, code] as const] : [])));
}

const EXACT_RESULTS = { promoteValues: 'false', bsonRegExp: 'true' };
const REQUIRE_URI = `const uri = process.env.${URI_VARIABLE};\nif (!uri) throw new Error("Set ${URI_VARIABLE} to a connection string.");`;

export function nodeCode(request: CodeRequest, shape: CodeForm, typed: boolean): string {
  const js = new JavascriptValues(typed ? 'typescript' : 'node');
  const [name, method, type] = request.query ? ['filter', 'find', 'Document'] : ['pipeline', 'aggregate', 'Document[]'];
  const projection = request.query?.projection && js.document(request.query.projection);
  const body = joinLines(
    `const ${name}${typed ? `: ${type}` : ''} = ${subjectOf(request, js)};`,
    `const collection = client.db(${js.string(request.database)}).collection(${js.string(request.collection)});`,
    `const cursor = collection.${method}(${name}, ${optionsOf(request, js, { projection })});`,
  );
  const names = [...js.used, ...(shape === 'program' ? ['BSON', 'MongoClient'] : [])]
    .sort()
    .concat(typed ? 'type Document' : []);
  const imports =
    names.length > 0 && `import ${formatList('{', names, '}', { ...javascriptStyle, padding: ' ' })} from "mongodb";\n`;
  if (shape === 'snippet') return joinLines(imports, body);
  const print =
    'for await (const document of cursor) {\n  console.log(BSON.EJSON.stringify(document, { relaxed: false }));\n}';
  return joinLines(
    imports,
    REQUIRE_URI,
    '// These options keep the BSON types of the results, which would otherwise become plain numbers.',
    `const client = new MongoClient(uri, ${js.object(Object.entries(EXACT_RESULTS))});`,
    `try {\n${indent(joinLines(body, print), '  ')}\n} finally {\n  await client.close();\n}`,
  );
}

export function shellCode(request: CodeRequest, shape: CodeForm): string {
  const js = new JavascriptValues('mongosh');
  const { query, database, collection } = request;
  const projection = query ? [query.projection ? js.document(query.projection) : '{}'] : [];
  const args = [
    subjectOf(request, js),
    ...projection,
    optionsOf(request, js, shape === 'program' ? EXACT_RESULTS : {}),
  ];
  const call = `getCollection(${js.string(collection)}).${formatList(query ? 'find(' : 'aggregate(', args, ')', { ...javascriptStyle, trailingComma: false })}`;
  if (shape === 'snippet') return `db.getSiblingDB(${js.string(database)}).${call};`;
  return joinLines(
    REQUIRE_URI,
    `const database = connect(uri).getSiblingDB(${js.string(database)});`,
    `const cursor = database.${call};`,
    'cursor.forEach((document) => print(EJSON.stringify(document, { relaxed: false })));',
  );
}
