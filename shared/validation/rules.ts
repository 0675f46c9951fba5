// This file takes a validator apart, so that the user can be told which part a document fails.
import { arrayOf, documentOf, fieldOf, single, textOf, type BsonDocument, type BsonValue } from '../bson/value';

export interface ValidationRule {
  /** The text that says what is wrong with a document that fails the rule. */
  label: string;
  filter: BsonDocument;
}

function schemaRules(schema: BsonDocument): ValidationRule[] {
  const rule = (label: string, part: BsonValue): ValidationRule => ({ label, filter: single('$jsonSchema', part) });
  const required = fieldOf(schema, 'required');
  const properties = fieldOf(schema, 'properties');
  const named = properties?.type === 'object' ? properties.fields : [];
  const rest = schema.fields.filter(([name]) => name !== 'required' && name !== 'properties');
  // The other keywords may depend on which properties are named.
  const names = single('properties', documentOf(named.map(([name]) => [name, documentOf([])])));
  return [
    ...(required?.type === 'array' ? required.items : []).map((name) =>
      rule(`${textOf(name)} is missing`, single('required', arrayOf([name]))),
    ),
    ...named.map(([name, inner]) => rule(`${name} breaks its rule`, single('properties', single(name, inner)))),
    rule(
      fieldOf(schema, 'additionalProperties')
        ? 'it has a field that is not allowed, or breaks a rule of the whole'
        : 'it breaks a rule of the whole',
      documentOf([...rest, ...names.fields]),
    ),
  ];
}

export function rulesOf({ fields }: BsonDocument): ValidationRule[] {
  return fields.flatMap(([name, value]): ValidationRule[] => {
    if (name === '$jsonSchema' && value.type === 'object') return schemaRules(value);
    if (name === '$and' && value.type === 'array')
      return value.items.flatMap((item) => (item.type === 'object' ? rulesOf(item) : []));
    return [
      { label: name.startsWith('$') ? `it fails ${name}` : `${name} breaks its rule`, filter: single(name, value) },
    ];
  });
}

export function failingFilter(validator: BsonDocument): BsonDocument {
  return single('$nor', arrayOf([validator]));
}
