import type { BsonType } from '../bson/value';

/** One bar of a histogram: a value, or with `to` a range that leaves its end out. In shell syntax. */
export interface Bar {
  value: string;
  to?: string;
  count: number;
}

/** What was found at one place in a sample of documents. */
export interface Shape {
  /** How many values were seen there. */
  count: number;
  /** The most frequent first. */
  types: [type: BsonType, count: number][];
  /** Of the values that are documents. */
  fields: [name: string, shape: Shape][];
  /** Of the elements of the values that are arrays. */
  items?: Shape;
  /** Its values were documents whose content was not read. */
  opaque?: boolean;
  bars: Bar[];
  distinct: number;
}

export function countOf({ types }: Shape, type: BsonType): number {
  return types.find(([found]) => found === type)?.[1] ?? 0;
}

/** Null is an absence, and not a type of its own. */
export function typesOf({ types }: Shape): BsonType[] {
  return types.map(([type]) => type).filter((type) => type !== 'null');
}

export function isOptional(field: Shape, parent: Shape): boolean {
  return field.count < countOf(parent, 'object');
}
