import { valueAt } from '../../shared/bson/decode';
import { textOf } from '../../shared/bson/value';
import type { IndexRules } from '../../shared/indexes/obstacles';
import type { Target } from '../../shared/query/target';
import type { Driver } from '../core/client/driver';
import { ifAllowed } from '../core/errors/refusals';
import { capabilitiesOf } from '../core/metadata/capabilities';
import { placementOf } from '../core/metadata/shard-placement';
import { listCollectionSpecs } from '../core/metadata/specs';
import { operate } from '../core/operations/operation';

/** Returns the time field and the meta field, if the collection is a time series. */
async function timeSeriesFields(driver: Driver, target: Target, signal: AbortSignal): Promise<string[] | undefined> {
  const specs = await ifAllowed(
    operate(driver, { signal }, (scope) => listCollectionSpecs(scope, target, target.collection)),
  );
  const options = specs?.[0]?.at(['options', 'timeseries']);
  return options && ['timeField', 'metaField'].flatMap((name) => textOf(valueAt(options, name)) ?? []);
}

/** This sends nothing to a current server that is not sharded. */
export async function indexRulesOf(driver: Driver, target: Target, signal: AbortSignal): Promise<IndexRules> {
  const { lacking } = await capabilitiesOf(driver);
  const limitsTimeSeries = lacking.measurementIndexes !== undefined && lacking.timeSeries === undefined;
  // Without the key the server still applies its rules, only in its own words.
  const placement = await placementOf(driver, target, signal).catch(() => undefined);
  return {
    lacking,
    shardKey: placement?.key,
    onlyFields: limitsTimeSeries ? await timeSeriesFields(driver, target, signal) : undefined,
  };
}
