// This file finds the fields that made the server refuse a document.
import { BSON, MongoServerError } from 'mongodb';
import type { ErrorData } from '../../../shared/errors';
import { clip } from '../../../shared/syntax/preview';
import { DUPLICATE_KEY } from './refusals';

type Fields = NonNullable<ErrorData['fields']>;

/** One step of the server's account of a failed validation. */
interface Detail {
  operatorName?: string;
  specifiedAs?: Record<string, unknown>;
  reason?: string;
  propertyName?: string;
  itemIndex?: number;
  description?: string;
  consideredType?: string;
  missingProperties?: string[];
  additionalProperties?: string[];
  details?: Detail | Detail[];
  schemaRulesNotSatisfied?: Detail[];
  propertiesNotSatisfied?: Detail[];
  clausesNotSatisfied?: Detail[];
}

const FAILED_VALIDATION = 121;
const MOST_FIELDS = 20;

const demands: Readonly<Record<string, string>> = {
  bsonType: 'must be of type',
  type: 'must be of type',
  enum: 'must be one of',
  minimum: 'is below the minimum of',
  maximum: 'is above the maximum of',
  minLength: 'is shorter than',
  maxLength: 'is longer than',
  minItems: 'has fewer elements than',
  maxItems: 'has more elements than',
  pattern: 'must match',
};

function show(value: unknown): string {
  return clip(BSON.EJSON.stringify(value));
}

function fieldsOf(detail: Detail, parent: string[], described?: string): Fields {
  const step = detail.propertyName ?? detail.itemIndex;
  const path = step === undefined ? parent : [...parent, String(step)];
  const description = detail.description ?? (step === undefined ? described : undefined);
  const named = (names: string[] = [], problem: string): Fields =>
    names.map((name) => ({ path: [...path, name], problem }));
  const { details, schemaRulesNotSatisfied, propertiesNotSatisfied, clausesNotSatisfied, operatorName = '' } = detail;
  const inner = [details, schemaRulesNotSatisfied, propertiesNotSatisfied, clausesNotSatisfied].flatMap(
    (more) => more ?? [],
  );
  const found = [
    ...named(detail.missingProperties, 'is required'),
    ...named(detail.additionalProperties, 'is not allowed'),
    ...inner.flatMap((one) => fieldsOf(one, path, description)),
  ];
  const [name = '', rule] = Object.entries(detail.specifiedAs ?? {})[0] ?? [];
  if (found.length > 0 || rule === undefined) return found;
  if (operatorName.startsWith('$') && !name.startsWith('$'))
    return [{ path: name.split('.'), problem: `must satisfy ${show(rule)}` }];
  const actual = detail.consideredType ? `, and is ${detail.consideredType}` : '';
  return [
    {
      path,
      problem: `${demands[name] ?? `must satisfy ${name}`} ${show(rule)}${actual}${description ? ` (${description})` : ''}`,
    },
  ];
}

function listed(fields: Fields): string {
  return fields.map(({ path, problem }) => `\n${path.join('.') || 'The document'} ${problem}.`).join('');
}

/** Says whether a unique index or a validator has refused a document. */
export function isViolation(error: unknown): error is MongoServerError {
  return error instanceof MongoServerError && (error.code === DUPLICATE_KEY || error.code === FAILED_VALIDATION);
}

export function describeViolation(error: MongoServerError): Partial<ErrorData> | undefined {
  if (error.code === FAILED_VALIDATION) {
    const fields = fieldsOf(error.errInfo ?? {}, []).slice(0, MOST_FIELDS);
    return { message: `The collection’s validator refuses this document.${listed(fields)}`, fields };
  }
  if (error.code !== DUPLICATE_KEY) return undefined;
  const [, index = 'index', key = 'key'] = / index: (\S+) .*?dup key: (.*)/s.exec(error.message) ?? [];
  const names = Object.keys((error.keyPattern ?? {}) as object);
  return {
    message: `Another document already has ${clip(key)}, and the index ${index} is unique.`,
    fields: names.map((name) => ({ path: name.split('.'), problem: 'is taken by another document' })),
  };
}
