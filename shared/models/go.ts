import { arrayOf, documentOf, fieldOf, textOf, type BsonDocument } from '../bson/value';
import { goCollation, goString, GoValues } from '../codegen/go';
import { indent, joinLines, formatList } from '../codegen/layout';
import { isSecondaryIndex, readIndex } from '../indexes/analysis';
import { bsonMethods, originType } from './go-origin';
import { saveMethods } from './go-save';
import { alignColumns, GoStructs } from './go-structs';
import { UniqueNames, pascalCase } from './names';
import type { ModelRequest } from './request';

const DRIVER = 'go.mongodb.org/mongo-driver/v2';
const STANDARD_PACKAGES = ['bytes', 'context', 'errors', 'math', 'reflect', 'strings', 'time'];
const style = { unit: '\t', trailingComma: true };
const RESERVED =
  `break case chan const continue default defer else fallthrough for func go goto if import interface map package range
return select struct switch type var any bool string error nil true false int32 int64 float64 byte bson mongo options time math context
ctx store filter objectID decimal`.split(/\s+/);

function method(store: string, comment: string, signature: string, body: string): string {
  return `// ${comment}\nfunc (store ${store}) ${signature} {\n${indent(body, '\t')}\n}`;
}

function equals(path: string, value: string): string {
  return `{Key: ${goString(path)}, Value: bson.D{{Key: "$eq", Value: ${value}}}}`;
}

/** The method uses the index's own collation and partial filter, because the key is unique only under those. */
function fetchByKey(
  index: BsonDocument,
  structs: GoStructs,
  methods: UniqueNames,
  name: string,
  store: string,
): string {
  const [key, partial, collation] = ['key', 'partialFilterExpression', 'collation'].map((field) =>
    fieldOf(index, field),
  );
  const locals = new UniqueNames(RESERVED);
  const go = new GoValues();
  const parts = (key?.type === 'object' ? key.fields : []).map(([path]) => {
    const { identifier = pascalCase(path), valueType = 'any' } =
      structs.fields.find((field) => field.path === path) ?? {};
    const parameter = locals.take(
      identifier.replace(/^\p{Lu}+(?=\p{Lu}\p{Ll}|$)|^./u, (start) => start.toLowerCase().replace(/\P{L}/gu, '')),
    );
    return { path, identifier, valueType, parameter };
  });
  const clauses = parts.map(({ path, parameter }) => equals(path, parameter));
  if (partial) clauses.push(`{Key: "$and", Value: ${go.value(arrayOf([partial]))}}`);
  const settings =
    collation?.type === 'object' && documentOf(collation.fields.filter(([field]) => field !== 'version'));
  const called = methods.take(`By${parts.map(({ identifier }) => identifier).join('And')}`);
  return method(
    store,
    `${called} fetches by the unique index ${goString(textOf(fieldOf(index, 'name')) ?? '')}.`,
    `${called}(ctx context.Context, ${parts.map(({ parameter, valueType }) => `${parameter} ${valueType}`).join(', ')}) (*${name}, error)`,
    joinLines(
      ...go.helpers(),
      `filter := ${formatList('bson.D{', clauses, '}', style)}`,
      `return store.one(ctx, filter${settings ? `, options.FindOne().SetCollation(${goCollation(settings)})` : ''})`,
    ),
  );
}

/** The method sends a raw command, which takes every option of an index just as the server lists it. */
function ensureIndexes(indexes: readonly BsonDocument[], store: string): string {
  const go = new GoValues();
  const specs = go.value(
    arrayOf(indexes.map(({ fields }) => documentOf(fields.filter(([field]) => field !== 'v' && field !== 'ns')))),
  );
  const body = joinLines(
    ...go.helpers(),
    `indexes := ${specs}`,
    'command := bson.D{{Key: "createIndexes", Value: store.Collection.Name()}, {Key: "indexes", Value: indexes}}',
    'return store.Collection.Database().RunCommand(ctx, command).Err()',
  );
  return method(
    store,
    'EnsureIndexes creates those of the indexes that are missing.',
    'EnsureIndexes(ctx context.Context) error',
    indexes.length > 0 ? body : 'return nil',
  );
}

function byId(idType: string, name: string, store: string): string[] {
  const filter = (id: string): string => `filter := bson.D{${equals('_id', id)}}`;
  return [
    method(
      store,
      'ByID returns mongo.ErrNoDocuments if there is none.',
      `ByID(ctx context.Context, id ${idType}) (*${name}, error)`,
      joinLines(filter('id'), 'return store.one(ctx, filter)'),
    ),
    saveMethods(idType, name, store),
    method(
      store,
      'Delete returns mongo.ErrNoDocuments if there is none.',
      `Delete(ctx context.Context, id ${idType}) error`,
      joinLines(
        filter('id'),
        'result, err := store.Collection.DeleteOne(ctx, filter)',
        'if err == nil && result.DeletedCount == 0 {\n\treturn mongo.ErrNoDocuments\n}',
        'return err',
      ),
    ),
  ];
}

export function goModel({ collection, name: given, root, indexes: all }: ModelRequest): string {
  const name = pascalCase(given);
  const store = `${name}Store`;
  const constant = `${name}Collection`;
  const names = new UniqueNames([name, store, constant, `New${store}`]);
  const origin = `originOf${name}`;
  const structs = new GoStructs(names, origin, name, root, `is a document of ${goString(collection)}.`);
  const indexes = all.filter(isSecondaryIndex);
  const methods = new UniqueNames(['ByID']);
  const constants = structs.fields.map(({ identifier, path }) => [
    names.take(`${name}Field${identifier}`),
    `= ${goString(path)}`,
  ]);
  const body = [
    `// ${constant} is the name of the collection.\nconst ${constant} = ${goString(collection)}`,
    ...(constants.length > 0
      ? [`// The fields of ${name}, as filters and updates name them.\nconst (\n${alignColumns(constants)}\n)`]
      : []),
    ...structs.declarations,
    `// ${store} reads and writes ${name} documents.\ntype ${store} struct {\n\tCollection *mongo.Collection\n}`,
    `// New${store} returns the store of a database.\nfunc New${store}(db *mongo.Database) ${store} {\n\treturn ${store}{Collection: db.Collection(${constant})}\n}`,
    ...(structs.idType ? byId(structs.idType, name, store) : []),
    ...indexes
      .filter((index) => readIndex(index).unique)
      .map((index) => fetchByKey(index, structs, methods, name, store)),
    ensureIndexes(indexes, store),
    `func (store ${store}) one(ctx context.Context, filter bson.D, opts ...options.Lister[options.FindOneOptions]) (*${name}, error) {\n${indent(
      joinLines(
        `var document ${name}`,
        'if err := store.Collection.FindOne(ctx, filter, opts...).Decode(&document); err != nil {\n\treturn nil, err\n}',
        'return &document, nil',
      ),
      '\t',
    )}\n}`,
    ...structs.structNames.map((struct) => bsonMethods(struct, origin)),
    originType(origin),
  ].join('\n\n');
  const code = body.replace(/"(?:[^"\\\n]|\\.)*"/g, '');
  const standard = STANDARD_PACKAGES.filter((module) => new RegExp(`\\b${module}\\.[A-Z]`).test(code));
  const imports = [standard, ['bson', 'mongo', 'mongo/options'].map((path) => `${DRIVER}/${path}`)];
  return `package models\n\nimport (\n${imports.map((paths) => paths.map((path) => `\t"${path}"\n`).join('')).join('\n')})\n\n${body}\n`;
}
