// This file works out what an update would make of a document, without writing. The server has no dry run, and trying
// the update in a transaction would lock the documents and need a replica set. So the fields are moved here, and the
// server is asked for all arithmetic, comparing and matching. A property test compares the result with a real update.
import type { BsonNode } from '../bson/node';
import { arrayFrom, documentFrom, emptyDocument, spliced, toNode, withChild } from '../bson/splice';
import { arrayOf, documentOf, fieldOf, single, type BsonDocument, type BsonValue } from '../bson/value';
import { withIdFirst } from '../editing/identity';
import { limits } from '../limits';
import { applyOperator } from './operators';
import type { ServerEvaluator } from './server-evaluator';
import { updateSteps, type BulkWrite } from './write';

interface PathUpdate {
  path: string[];
  next: (old: BsonNode | undefined) => Promise<BsonNode | undefined> | BsonNode | undefined;
}

const NULL = toNode({ type: 'null' });

/** Sorts paths in the order in which the server makes new fields: numbers by value, other names by their characters. */
function comparePaths({ path: a }: PathUpdate, { path: b }: PathUpdate): number {
  const index = a.findIndex((name, at) => name !== b[at]);
  const x = a[index] ?? '';
  const y = b[index] ?? '';
  return /^\d+$/.test(x + y) ? Number(x) - Number(y) : Number(x > y) - Number(x < y);
}

/**
 * Sets a path as the server does. Missing documents are made, and a gap or a removed element in an array becomes null.
 */
function assigned(parent: BsonNode, [name = '', ...rest]: readonly string[], node: BsonNode | undefined): BsonNode {
  if (!parent.isContainer || (parent.type === 'array' && !/^\d+$/.test(name)))
    throw new RangeError(
      `The field ${name} cannot be made inside ${parent.type === 'array' ? 'an array' : 'a plain value'}.`,
    );
  const child = rest.length > 0 ? assigned(parent.field(name) ?? emptyDocument, rest, node) : node;
  if (parent.type === 'object') return withChild(parent, name, child);
  const gap = Number(name) - parent.childCount;
  if (gap > limits.arrayPadding) throw new RangeError(`Position ${name} is far past the end of its array.`);
  const padding = Array.from({ length: Math.max(0, gap) }, () => ['', NULL] as const);
  return spliced(parent, Math.min(Number(name), parent.childCount), gap < 0 ? 1 : 0, [...padding, ['', child ?? NULL]]);
}

function mentions(filter: BsonValue, identifier: string): boolean {
  if (filter.type === 'array') return filter.items.some((item) => mentions(item, identifier));
  if (filter.type !== 'object') return false;
  return filter.fields.some(([name, inner]) =>
    name.startsWith('$') ? mentions(inner, identifier) : name.split('.')[0] === identifier,
  );
}

function equalitiesOf(filter: BsonValue): PathUpdate[] {
  return (filter.type === 'object' ? filter.fields : []).flatMap(([name, value]): PathUpdate[] => {
    if (name.startsWith('$')) return name === '$and' && value.type === 'array' ? value.items.flatMap(equalitiesOf) : [];
    const condition = value.type === 'object' && value.fields[0]?.[0].startsWith('$');
    const equal = condition ? fieldOf(value, '$eq') : value.type === 'regex' ? undefined : value;
    return equal ? [{ path: name.split('.'), next: () => toNode(equal) }] : [];
  });
}

async function applied(document: BsonNode, steps: PathUpdate[]): Promise<BsonNode> {
  let result = document;
  for (const { path, next } of steps.sort(comparePaths)) {
    const old = document.at(path);
    const node = await next(old);
    if (node !== old) result = assigned(result, path, node);
  }
  return result;
}

export class UpdateSimulation {
  constructor(
    private readonly write: BulkWrite,
    private readonly evaluator: ServerEvaluator,
  ) {}

  /**
   * Returns the updated document, or without `before` the one that an upsert would insert. Throws where the update
   * would fail.
   */
  async after(before: BsonNode | undefined): Promise<BsonNode> {
    const { filter, update = documentOf([]) } = this.write;
    const document = before ?? (await applied(emptyDocument, equalitiesOf(filter)));
    if (update.type === 'array') {
      const [result = emptyDocument] = await this.evaluator.pipe(
        [document],
        updateSteps(update).map(([name, value]) => single(name, value)),
      );
      const id = document.field('_id');
      return withIdFirst(id && !result.field('_id') ? withChild(result, '_id', id) : result);
    }
    const steps: PathUpdate[] = [];
    for (const [operator, fields] of update.fields) {
      if (fields.type !== 'object') continue;
      for (const [name, argument] of fields.fields) {
        const found = await this.#steps(document, operator, name, argument);
        if (operator !== '$setOnInsert' || !before) steps.push(...found);
      }
    }
    return withIdFirst(await applied(document, steps));
  }

  async #steps(document: BsonNode, operator: string, name: string, argument: BsonValue): Promise<PathUpdate[]> {
    const path = name.split('.');
    if (operator !== '$rename') {
      const next: PathUpdate['next'] = (old) => applyOperator(operator, argument, old, this.evaluator);
      return (await this.#places(document, [], path)).map((place) => ({ path: place, next }));
    }
    const moved = document.at(path);
    if (!moved || argument.type !== 'string') return [];
    return [
      { path, next: () => undefined },
      { path: argument.value.split('.'), next: () => moved },
    ];
  }

  /** Returns the paths that `$`, `$[]` and `$[name]` stand for. */
  async #places(document: BsonNode, reached: string[], left: readonly string[]): Promise<string[][]> {
    const [part, ...rest] = left;
    if (part === undefined) return [reached];
    if (!/^\$(\[.*\])?$/.test(part)) return this.#places(document, [...reached, part], rest);
    const array = document.at(reached);
    if (array?.type !== 'array')
      throw new RangeError(`${reached.join('.')} is not an array in this document, and ${part} needs one.`);
    const places: string[][] = [];
    for (const index of await this.#positions(document, reached, [...array.children()], part))
      places.push(...(await this.#places(document, [...reached, String(index)], rest)));
    return places;
  }

  async #positions(document: BsonNode, path: string[], elements: BsonNode[], part: string): Promise<number[]> {
    const { filter, arrayFilters = arrayOf([]) } = this.write;
    if (part === '$[]') return elements.map((_, index) => index);
    if (part !== '$') {
      const identifier = part.slice(2, -1);
      const condition = arrayFilters.items.find(
        (item): item is BsonDocument => item.type === 'object' && mentions(item, identifier),
      );
      if (!condition) throw new RangeError(`No array filter names ${identifier}.`);
      return this.evaluator.matching(
        elements.map((element) => documentFrom([[identifier, element]])),
        condition,
      );
    }
    // `$` is the first element that, alone in its array, lets the document match. An empty array must not match.
    const trials = [[], ...elements.map((element) => [element])].map((kept) =>
      assigned(document, path, arrayFrom(kept)),
    );
    const [first] = await this.evaluator.matching(trials, filter);
    if (!first) throw new RangeError(`The filter picks no single element of ${path.join('.')} for $.`);
    return [first - 1];
  }
}
