// A field found in a sample of documents, with its types and a few of its values.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import type { BsonType } from '../bson/value';
import { limits } from '../limits';
import { printValue } from '../syntax/print';

export interface SampledField {
  /** The dotted path as a query names it, without array indexes. */
  path: string;
  /** The types, most frequent first. An array's elements count too. */
  types: BsonType[];
  /** The most frequent values, in shell syntax. */
  values: string[];
}

interface Tally {
  types: Map<BsonType, number>;
  values: Map<string, number>;
}

const ELEMENTS_PER_ARRAY = 5;
const LONGEST_VALUE_BYTES = 64;
const ELEMENTS_IN_ALL = 100_000;

function count<T>(counts: Map<T, number>, key: T): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

function byFrequency<T>(counts: Map<T, number>): T[] {
  return [...counts].sort((a, b) => b[1] - a[1]).map(([key]) => key);
}

export function sampleFields(documents: readonly BsonNode[]): SampledField[] {
  const tallies = new Map<string, Tally>();
  let budget = ELEMENTS_IN_ALL;

  function visitFields(node: BsonNode, prefix: string, depth: number): void {
    for (const child of node.children(Math.min(limits.sampleFields, budget))) {
      const { name } = child;
      // A dotted path cannot reach these names.
      if (name !== '' && !name.includes('.')) visit(child, prefix + name, depth);
    }
  }

  function visit(node: BsonNode, path: string, depth: number): void {
    budget--;
    if (budget < 0 || depth > limits.sampleDepth) return;
    let tally = tallies.get(path);
    if (!tally) {
      if (tallies.size >= limits.sampleFields) return;
      tally = { types: new Map(), values: new Map() };
      tallies.set(path, tally);
    }
    count(tally.types, node.type);
    if (node.type === 'object') visitFields(node, `${path}.`, depth + 1);
    else if (node.type === 'array') for (const item of node.children(ELEMENTS_PER_ARRAY)) visit(item, path, depth + 1);
    else if (node.byteLength <= LONGEST_VALUE_BYTES && tally.values.size < limits.sampleValues * 4) {
      count(tally.values, printValue(valueOf(node)));
    }
  }

  for (const document of documents) visitFields(document, '', 0);
  return Array.from(tallies, ([path, { types, values }]) => ({
    path,
    types: byFrequency(types),
    values: byFrequency(values).slice(0, limits.sampleValues),
  }));
}
