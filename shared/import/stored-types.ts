// CSV has no types, so a column takes the one that its field has in the collection, where that loses nothing.
import type { BsonNode } from '../bson/node';
import { isNumeric, typeLabels, type BsonType } from '../bson/value';
import type { ValueType } from './cells';
import { parseFieldPath } from './field-paths';

/** Returns the types that each field has in a sample of the collection. */
export type StoredTypes = (field: string) => BsonType[];

/** The types that each guessed type may become with no digit lost. */
const widenings: Partial<Record<ValueType, readonly ValueType[]>> = {
  int: ['long', 'double', 'decimal'],
  long: ['decimal'],
  double: ['decimal'],
};

export function storedTypesOf(sample: readonly BsonNode[]): StoredTypes {
  return (field) => {
    const path = parseFieldPath(field).map(String);
    const types = sample.flatMap((document) => document.at(path)?.type ?? []);
    return [...new Set(types)].filter((type) => type !== 'null');
  };
}

function isReadAs(stored: BsonType, type: ValueType): boolean {
  if (type === 'json') return stored === 'array' || stored === 'object';
  return stored === (type === 'uuid' ? 'binData' : type);
}

/** `clash` names the stored types if the column's values cannot have one of them. */
export function agreeWithStored(guess: ValueType, stored: readonly BsonType[]): { type: ValueType; clash?: string } {
  if (stored.length === 0 || stored.some((type) => isReadAs(type, guess))) return { type: guess };
  const wider = widenings[guess]?.find((type) => stored.some((one) => one === type));
  if (wider) return { type: wider };
  if (isNumeric(guess) && stored.some(isNumeric)) return { type: guess };
  if (stored.includes('string')) return { type: 'string' };
  return { type: guess, clash: stored.map((type) => typeLabels[type]).join(' or ') };
}
