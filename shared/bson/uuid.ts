import { fromHex, toHex } from './bytes';
import type { BsonOf } from './value';

export const legacyUuidOrders = ['java', 'csharp', 'python'] as const;
export type LegacyUuidOrder = (typeof legacyUuidOrders)[number];

const LEGACY_SUBTYPE = 3;
const STANDARD_SUBTYPE = 4;

// Each permutation is its own inverse, so one table serves reading and writing.
const permutations: Readonly<Record<LegacyUuidOrder, readonly number[]>> = {
  java: [7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8],
  csharp: [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15],
  python: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
};

export const legacyUuidConstructors: Readonly<Record<LegacyUuidOrder, string>> = {
  java: 'LegacyJavaUUID',
  csharp: 'LegacyCSharpUUID',
  python: 'LegacyPythonUUID',
};

function reorder(bytes: Uint8Array, order: LegacyUuidOrder): Uint8Array {
  return Uint8Array.from(permutations[order], (from) => bytes[from] ?? 0);
}

export function parseUuid(text: string, order?: LegacyUuidOrder): BsonOf<'binData'> {
  if (!/^([0-9a-f]{32}|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})$/i.test(text)) {
    throw new RangeError('A UUID is 32 hexadecimal digits, grouped 8-4-4-4-12.');
  }
  const bytes = fromHex(text.replaceAll('-', ''));
  return order
    ? { type: 'binData', subtype: LEGACY_SUBTYPE, bytes: reorder(bytes, order) }
    : { type: 'binData', subtype: STANDARD_SUBTYPE, bytes };
}

/** Returns the UUID that a binary value holds, if it holds one. Subtype 3 can be read only with a byte order. */
export function readUuid(
  { subtype, bytes }: BsonOf<'binData'>,
  order: LegacyUuidOrder | undefined,
): { constructorName: string; text: string } | undefined {
  if (bytes.length !== 16) return undefined;
  const grouped = (ordered: Uint8Array): string => toHex(ordered).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  if (subtype === STANDARD_SUBTYPE) return { constructorName: 'UUID', text: grouped(bytes) };
  if (subtype !== LEGACY_SUBTYPE || !order) return undefined;
  return { constructorName: legacyUuidConstructors[order], text: grouped(reorder(bytes, order)) };
}
