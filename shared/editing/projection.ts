// This file works out what a projection did to the documents on show, and so which of their fields can be edited.
import type { BsonNode } from '../bson/node';
import { isNumeric, numberOf, type BsonDocument, type BsonValue } from '../bson/value';
import { queryPath } from '../query/clauses';

interface Rule {
  path: string[];
  /** The effect `picked` means that only some elements of an array are shown. */
  effect: 'shown' | 'hidden' | 'picked' | 'computed';
  /** This rule makes the projection an inclusion, which leaves out every field that no rule names. */
  includes: boolean;
}

function rulesOf(value: BsonValue, path: string[]): Rule[] {
  if (path.at(-1) === '$') return [{ path: path.slice(0, -1), effect: 'picked', includes: true }];
  if (value.type === 'bool' || isNumeric(value.type)) {
    const hidden = value.type === 'bool' ? !value.value : numberOf(value) === 0;
    return [{ path, effect: hidden ? 'hidden' : 'shown', includes: !hidden }];
  }
  const operator = value.type === 'object' ? value.fields.find(([name]) => name.startsWith('$'))?.[0] : undefined;
  if (value.type === 'object' && !operator)
    return value.fields.flatMap(([name, inner]) => rulesOf(inner, [...path, ...name.split('.')]));
  return [
    {
      path,
      effect: operator === '$slice' || operator === '$elemMatch' ? 'picked' : 'computed',
      includes: operator !== '$slice',
    },
  ];
}

export function startsWith(path: readonly string[], start: readonly string[]): boolean {
  return start.every((name, index) => name === path[index]);
}

export class Projection {
  readonly #rules: Rule[];

  constructor(projection: BsonDocument | undefined) {
    this.#rules = projection ? rulesOf(projection, []) : [];
  }

  get showsAll(): boolean {
    return this.#rules.length === 0;
  }

  /** Says why the documents cannot be told apart, if the projection hides or computes `_id`. */
  get hidesIdentity(): string | undefined {
    const rule = this.#rules.find(({ path, effect }) => path[0] === '_id' && (effect !== 'shown' || path.length > 1));
    if (!rule) return undefined;
    return `The projection ${rule.effect === 'computed' ? 'computes' : 'hides'} _id, so a write could not name its document.`;
  }

  hides(path: readonly string[]): boolean {
    const rule = this.#rules.find((one) => startsWith(path, one.path));
    if (rule) return rule.effect !== 'shown';
    // Including `_id` hides the other fields only if the projection has no other rule.
    return this.#rules.some(({ path: [name], includes }) => includes && (name !== '_id' || this.#rules.length === 1));
  }

  /** Says whether the value at the path is shown exactly as it is stored. */
  showsWhole(path: readonly string[]): boolean {
    return (
      !this.hides(path) && !this.#rules.some((rule) => rule.path.length > path.length && startsWith(rule.path, path))
    );
  }

  /** `path` is as a query writes it, with no array positions. */
  computes(path: readonly string[]): boolean {
    return this.#rules.some((rule) => rule.effect === 'computed' && startsWith(path, rule.path));
  }

  /** Says why the value at this place cannot be replaced, renamed or removed, if it cannot. */
  whyNot(document: BsonNode, place: readonly string[]): string | undefined {
    const path = queryPath(document, place);
    for (const { path: ruled, effect } of this.#rules) {
      const name = ruled.join('.');
      const inside = startsWith(path, ruled);
      if (inside && effect === 'computed') return `${name} is computed by the projection, and is not stored like this.`;
      if (inside && effect === 'picked')
        return `The projection shows only some elements of ${name}, so their positions are not known.`;
      if (!inside && startsWith(ruled, path) && document.at(place)?.isContainer)
        return `The projection shows only a part of ${path.join('.')}. Edit the fields inside it, or clear the projection.`;
    }
    return undefined;
  }
}
