import type { BsonType } from '../bson/value';

/** One bar of a histogram: a value, or a range from `value` up to but not including `to`. Both are in shell syntax. */
export interface HistogramBar {
  value: string;
  to?: string;
  count: number;
}

/** A summary of the values found at one path in a sample of documents. */
export interface FieldSummary {
  /** The number of values seen at this path. */
  count: number;
  /** The types with their counts, most frequent first. */
  types: [type: BsonType, count: number][];
  /** The fields of the values that are documents. */
  fields: [name: string, shape: FieldSummary][];
  /** The summary of the elements of the values that are arrays. */
  items?: FieldSummary;
  /** Some values were documents whose content was not read. */
  opaque?: boolean;
  bars: HistogramBar[];
  distinct: number;
}

export function countOf({ types }: FieldSummary, type: BsonType): number {
  return types.find(([found]) => found === type)?.[1] ?? 0;
}

/** Null is an absence, and not a type of its own. */
export function typesOf({ types }: FieldSummary): BsonType[] {
  return types.map(([type]) => type).filter((type) => type !== 'null');
}

export function isOptional(field: FieldSummary, parent: FieldSummary): boolean {
  return field.count < countOf(parent, 'object');
}
