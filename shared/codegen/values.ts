// This file holds the checks and conversions that every language's printer needs.
import { formatDate } from '../bson/date';
import { decimalHasText, formatDecimal } from '../bson/scalars';
import { hasInvalidUtf8 } from '../bson/utf8';
import { numberOf, type BsonDocument, type BsonOf } from '../bson/value';
import { SextantError } from '../errors';
import { inexpressible } from './request';

export function validText(text: string, driver: string): string {
  if (hasInvalidUtf8(text)) throw inexpressible('text that is not valid UTF-8', driver);
  return text;
}

export function decimalText({ bytes }: BsonOf<'decimal'>, driver: string): string {
  if (!decimalHasText(bytes)) throw inexpressible('a decimal that has no text form', driver);
  return formatDecimal(bytes);
}

export function plainDouble({ value, bits }: BsonOf<'double'>, driver: string): number {
  if (bits !== undefined) throw inexpressible('a NaN with a payload', driver);
  return value;
}

/** Returns the UTC year, month, day, hour, minute, second and millisecond, or undefined outside four-digit years. */
export function dateParts(ms: bigint): number[] | undefined {
  return formatDate(ms)?.match(/\d+/g)?.map(Number);
}

/** Drivers take a sort's directions as plain numbers, whatever type they were typed as. */
export function plainDirections(keys: BsonDocument): BsonDocument {
  return {
    ...keys,
    fields: keys.fields.map(([name, value]) => [
      name,
      Math.abs(numberOf(value) ?? 0) === 1 ? { type: 'int', value: numberOf(value) ?? 1 } : value,
    ]),
  };
}

const collationTypes: Readonly<Record<string, string>> = {
  locale: 'string',
  caseFirst: 'string',
  alternate: 'string',
  maxVariable: 'string',
  strength: 'number',
  caseLevel: 'boolean',
  numericOrdering: 'boolean',
  normalization: 'boolean',
  backwards: 'boolean',
};

/** Returns a collation's checked settings, for the drivers that take a collation as a typed object. */
export function collationSettings({ fields }: BsonDocument): [name: string, value: string | number | boolean][] {
  return fields.map(([name, given]) => {
    const value = given.type === 'string' || given.type === 'bool' ? given.value : numberOf(given);
    if (value === undefined || !Object.hasOwn(collationTypes, name) || typeof value !== collationTypes[name]) {
      throw new SextantError(
        'InvalidCollation',
        `The collation's ${name} is unknown, or has a value of the wrong type.`,
      );
    }
    return [name, value];
  });
}
