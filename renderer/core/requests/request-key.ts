import { toBase64 } from '../../../shared/bson/bytes';

const identities = new WeakMap<object, string>();
let lastIdentity = 0;

/** A key is spelled at every render, so each array of bytes is encoded only once. */
const spelledBytes = new WeakMap<Uint8Array, string>();

/** Stands for the object in a request's key, so that another object asks again even if its content is the same. */
export function byReference(object: object): string {
  const identity = identities.get(object) ?? `#${++lastIdentity}`;
  identities.set(object, identity);
  return identity;
}

function spellPart(part: unknown): unknown {
  if (part instanceof Uint8Array) {
    const text = spelledBytes.get(part) ?? toBase64(part);
    spelledBytes.set(part, text);
    return text;
  }
  if (typeof part !== 'object' || part === null || Array.isArray(part)) return part;
  if (Object.getPrototypeOf(part) === Object.prototype) return part;
  // JSON would spell every Map alike, and the component would go on showing the answer to an earlier one.
  throw new TypeError(`A request's key cannot hold a ${part.constructor.name}. Wrap it in byReference.`);
}

/** Spells a request's key as text. Arrays, plain objects and bytes count by their content. */
export function keyText(key: readonly unknown[]): string {
  return JSON.stringify(key, (_, part: unknown) => spellPart(part));
}
