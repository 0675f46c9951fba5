// This file makes identifiers from names that may be any text at all.

const INITIALISMS = new Set(['id', 'url', 'uri', 'uuid', 'api', 'http', 'json', 'ip', 'sku', 'html']);

/** `user_id` and `userId` both give UserID. */
export function pascalCase(name: string): string {
  const words = name.replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2').match(/[\p{L}\d]+/gu) ?? [];
  const joined = words
    .map((word) =>
      INITIALISMS.has(word.toLowerCase()) ? word.toUpperCase() : word.replace(/^./u, (first) => first.toUpperCase()),
    )
    .join('')
    .replace(/[^\p{L}\d]/gu, '');
  return /^\p{Lu}/u.test(joined) ? joined : `X${joined}`;
}

export function singular(name: string): string {
  if (/[^aeiou]ies$/i.test(name)) return name.replace(/ies$/i, 'y');
  if (/(ss|x|ch|sh)es$/i.test(name)) return name.slice(0, -2);
  return /..[^sui]s$/i.test(name) ? name.slice(0, -1) : name;
}

/** Hands out each identifier once. */
export class UniqueNames {
  readonly #taken: Set<string>;

  constructor(reserved: readonly string[] = []) {
    this.#taken = new Set(reserved);
  }

  take(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.#taken.has(name); copy++) name = `${wanted}${copy}`;
    this.#taken.add(name);
    return name;
  }
}
