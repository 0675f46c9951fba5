// This file prints a write as the shell statement that would do the same.
import type { BsonValue } from '../bson/value';
import { printValue, quote, type PrintOptions } from '../syntax/print';
import type { EditPlan } from './plan';

const WIDTH = 106;

export function shellStatement(
  collection: string,
  method: string,
  args: readonly BsonValue[],
  options: PrintOptions,
): string {
  const receiver = /^[A-Za-z][\w]*$/.test(collection) ? `db.${collection}` : `db.getCollection(${quote(collection)})`;
  const texts = args.map((value) => printValue(value, { ...options, width: WIDTH }));
  const line = `${receiver}.${method}(${texts.join(', ')})`;
  if (line.length <= WIDTH && !line.includes('\n')) return line;
  return `${receiver}.${method}(\n${texts.join(',\n').replace(/^/gm, '  ')}\n)`;
}

export function isReplacement(update: BsonValue): boolean {
  return update.type === 'object' && !update.fields[0]?.[0].startsWith('$');
}

export function editStatement(collection: string, { filter, update }: EditPlan, options: PrintOptions): string {
  return shellStatement(collection, isReplacement(update) ? 'replaceOne' : 'updateOne', [filter, update], options);
}
