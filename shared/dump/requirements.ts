// This file finds the parts of a collection's definition that a server is too old for.
import {
  ACCUMULATORS,
  CONVERSION_OPERATORS,
  EXPRESSION_OPERATORS,
  QUERY_OPERATORS,
  STAGE_OPERATORS,
} from '@mongodb-js/mongodb-constants';
import { documentOrEmpty, fieldOf, textOf, type BsonDocument, type BsonValue } from '../bson/value';
import { isAtLeast, isCompatibleServer, whyTooOld, type Capabilities } from '../capabilities/capabilities';

const operators = [
  ...STAGE_OPERATORS,
  ...EXPRESSION_OPERATORS,
  ...ACCUMULATORS,
  ...CONVERSION_OPERATORS,
  ...QUERY_OPERATORS,
];

/** Returns the first release that has an operator of this name, in any of its uses. */
function releaseOf(operator: string): string | undefined {
  const releases = operators
    .filter(({ name }) => name === operator)
    .map(({ version }) => /\d+\.\d+/.exec(version)?.[0]);
  return releases.reduce((first, other) => (first && other && isAtLeast(first, other) ? other : first), releases[0]);
}

function operatorsIn(value: BsonValue | undefined): string[] {
  if (value?.type === 'array') return value.items.flatMap(operatorsIn);
  if (value?.type !== 'object') return [];
  return value.fields.flatMap(([name, inner]) => [
    ...(name.startsWith('$') ? [name] : []),
    ...(name === '$literal' ? [] : operatorsIn(inner)),
  ]);
}

/** The version of a server that only speaks MongoDB's protocol proves nothing, so it is left to answer for itself. */
function whyReleaseIsTooOld(
  { server }: Capabilities,
  subject: string,
  release: string | undefined,
): string | undefined {
  return release === undefined || isCompatibleServer(server) ? undefined : whyTooOld(server, subject, [release]);
}

function keepsImages(options: BsonDocument): boolean {
  const enabled = fieldOf(documentOrEmpty(fieldOf(options, 'changeStreamPreAndPostImages')), 'enabled');
  return enabled?.type === 'bool' && enabled.value;
}

/** Says why the server cannot create a collection or view with these options, if that is known beforehand. */
export function whyNoOptions(capabilities: Capabilities, options: BsonDocument): string | undefined {
  const { lacking } = capabilities;
  const series = fieldOf(options, 'timeseries');
  // The list of operators dates the newest of them by when they were documented, which may be after they arrived.
  const isDated = !isAtLeast(capabilities.server.version, '8.0');
  const used = new Set(isDated ? ['pipeline', 'validator'].flatMap((name) => operatorsIn(fieldOf(options, name))) : []);
  return [
    series && lacking.timeSeries,
    fieldOf(documentOrEmpty(series), 'bucketRoundingSeconds') &&
      whyReleaseIsTooOld(capabilities, 'Custom buckets need', '6.3'),
    fieldOf(options, 'clusteredIndex') && lacking.clusteredCollections,
    keepsImages(options) && lacking.changeStreamImages,
    fieldOf(options, 'encryptedFields') && whyReleaseIsTooOld(capabilities, 'Encrypted fields need', '7.0'),
    textOf(fieldOf(options, 'validationAction')) === 'errorAndLog' &&
      whyReleaseIsTooOld(capabilities, 'errorAndLog needs', '8.1'),
    ...[...used].map((operator) => whyReleaseIsTooOld(capabilities, `${operator} needs`, releaseOf(operator))),
  ].find((reason): reason is string => typeof reason === 'string');
}

/** Says why the server cannot build this index on a collection with these options, if that is known beforehand. */
export function whyNoIndex(capabilities: Capabilities, index: BsonDocument, options: BsonDocument): string | undefined {
  const paths = documentOrEmpty(fieldOf(index, 'key')).fields.map(([path]) => path);
  const partial = operatorsIn(fieldOf(index, 'partialFilterExpression'));
  const series = documentOrEmpty(fieldOf(options, 'timeseries'));
  const seriesFields = ['timeField', 'metaField'].map((name) => textOf(fieldOf(series, name)));
  const isCompoundWildcard = paths.length > 1 && paths.some((path) => path.endsWith('$**'));
  const isOnMeasurement = series.fields.length > 0 && paths.some((path) => !seriesFields.includes(path.split('.')[0]));
  return [
    isCompoundWildcard && whyReleaseIsTooOld(capabilities, 'A compound wildcard index needs', '7.0'),
    partial.some((operator) => operator === '$in' || operator === '$or') &&
      whyReleaseIsTooOld(capabilities, 'A partial index with $in or $or needs', '6.0'),
    isOnMeasurement && whyReleaseIsTooOld(capabilities, 'An index on a measurement of a time series needs', '6.0'),
    fieldOf(index, 'prepareUnique') && whyReleaseIsTooOld(capabilities, 'prepareUnique needs', '6.0'),
  ].find((reason): reason is string => typeof reason === 'string');
}

/** A server accepts buckets in a later format than it knows, and then fails to read them. */
export function whyNoBuckets(capabilities: Capabilities, format: number): string | undefined {
  const release = format >= 3 ? '8.0' : format === 2 ? '6.0' : undefined;
  return whyReleaseIsTooOld(capabilities, 'Its measurements are compressed in a way that needs', release);
}
