import type { BsonNode } from '../bson/node';
import type { BsonType } from '../bson/value';
import { limits } from '../limits';
import { histogram } from './histogram';
import type { FieldSummary } from './shape';

interface Tally {
  count: number;
  types: Map<BsonType, number>;
  fields: Map<string, Tally>;
  items?: Tally;
  opaque?: boolean;
  values: BsonNode[];
}

const ELEMENTS_PER_ARRAY = 100;
const LONGEST_VALUE_BYTES = 200;

function newTally(): Tally {
  return { count: 0, types: new Map(), fields: new Map(), values: [] };
}

function finish({ count, types, fields, items, opaque, values }: Tally): FieldSummary {
  return {
    count,
    types: [...types].sort((a, b) => b[1] - a[1]),
    fields: Array.from(fields, ([name, tally]) => [name, finish(tally)]),
    items: items && finish(items),
    opaque,
    ...histogram(values),
  };
}

/** Takes documents one at a time, so that its caller can yield between them. */
export class SchemaBuilder {
  cut: boolean = false;
  readonly #root: Tally = newTally();
  #places: number = 0;

  add(document: BsonNode): void {
    this.#visit(document, this.#root, 0);
  }

  finish(): FieldSummary {
    return finish(this.#root);
  }

  #visit(node: BsonNode, tally: Tally, depth: number): void {
    tally.count++;
    tally.types.set(node.type, (tally.types.get(node.type) ?? 0) + 1);
    if (!node.isContainer) {
      if (node.byteLength <= LONGEST_VALUE_BYTES && tally.values.length < limits.schemaDocuments)
        tally.values.push(node);
    } else if (depth > limits.sampleDepth * 2) {
      this.cut = true;
      tally.opaque = true;
    } else if (node.type === 'array')
      for (const item of node.children(ELEMENTS_PER_ARRAY)) {
        tally.items ??= newTally();
        this.#visit(item, tally.items, depth + 1);
      }
    else
      for (const child of node.children(limits.sampleFields + 1)) {
        const { name } = child;
        if (!tally.fields.has(name) && this.#places < limits.sampleFields) {
          this.#places++;
          tally.fields.set(name, newTally());
        }
        const inner = tally.fields.get(name);
        if (inner) this.#visit(child, inner, depth + 1);
        else {
          this.cut = true;
          tally.opaque = true;
        }
      }
  }
}
