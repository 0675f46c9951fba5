import type { BsonType } from '../bson/value';
import { countOf, isOptional, type FieldSummary } from '../schema/shape';
import { quote } from '../syntax/print';
import { UniqueNames, pascalCase, singular } from './names';
import { isDictionary, type ModelRequest } from './request';

/** The TypeScript types of the values that the Node driver returns with its default options. */
const scalarTypes: Readonly<Record<Exclude<BsonType, 'object' | 'array'>, string[]>> = {
  string: ['string'],
  symbol: ['string'],
  int: ['number'],
  double: ['number'],
  long: ['number', 'Long'],
  decimal: ['Decimal128'],
  bool: ['boolean'],
  date: ['Date'],
  objectId: ['ObjectId'],
  binData: ['Binary'],
  regex: ['RegExp'],
  timestamp: ['Timestamp'],
  javascript: ['Code'],
  javascriptWithScope: ['Code'],
  dbPointer: ['DBRef'],
  minKey: ['MinKey'],
  maxKey: ['MaxKey'],
  null: ['null'],
  undefined: ['undefined'],
};
const FROM_DRIVER = ['Binary', 'Code', 'DBRef', 'Decimal128', 'Long', 'MaxKey', 'MinKey', 'ObjectId', 'Timestamp'];

/** The driver turns a document with these fields into a DBRef. */
function isReference(shape: FieldSummary): boolean {
  return ['$ref', '$id'].every((name) =>
    shape.fields.some(([key, field]) => key === name && !isOptional(field, shape)),
  );
}

/** JavaScript has one type of number, so the driver chooses the stored type anew when it writes one. */
function numberWarning(field: FieldSummary): string {
  if (countOf(field, 'double') > 0)
    return '  /** Stored as a double. The driver writes a whole number back as an int32. */\n';
  if (countOf(field, 'long') > 0)
    return '  /** Stored as an int64. The driver writes a `number` back as an int32 or a double. */\n';
  return field.items ? numberWarning(field.items) : '';
}

export function typescriptModel({ name, root }: ModelRequest): string {
  const names = new UniqueNames([...FROM_DRIVER, 'Date', 'RegExp', 'Record']);
  const declarations: string[] = [];
  const used = new Set<string>();

  function declare(wanted: string, shape: FieldSummary): string {
    const declared = names.take(wanted);
    const position = declarations.length;
    declarations.push('');
    const members = shape.fields.map(
      ([key, field]) =>
        `${numberWarning(field)}  ${/^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key)}${isOptional(field, shape) ? '?' : ''}: ${union(field, declared + pascalCase(key)).join(' | ')};\n`,
    );
    declarations[position] = `export interface ${declared} {\n${members.join('')}}\n`;
    return declared;
  }

  function union(shape: FieldSummary, wanted: string): string[] {
    const members = shape.types.flatMap(([type]) => {
      if (type === 'object' && isReference(shape)) return 'DBRef';
      if (type === 'object') return isDictionary(shape) ? 'Record<string, unknown>' : declare(wanted, shape);
      if (type !== 'array') return scalarTypes[type];
      const items = shape.items ? union(shape.items, singular(wanted)) : ['unknown'];
      return items.length > 1 ? `(${items.join(' | ')})[]` : `${items.join('')}[]`;
    });
    for (const member of members) used.add(member);
    return [...new Set(members)].sort((a, b) => Number(a === 'null') - Number(b === 'null'));
  }

  declare(pascalCase(name), root);
  const imported = FROM_DRIVER.filter((type) => used.has(type));
  return [
    ...(imported.length > 0 ? [`import type { ${imported.join(', ')} } from 'mongodb';\n`] : []),
    ...declarations,
  ].join('\n');
}
