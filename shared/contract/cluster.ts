import { z } from 'zod';
import type { ClusterState } from '../telemetry/fold';
import type { TelemetryRecord } from '../telemetry/records';
import { id } from './common';
import { subscription } from './define';

export interface TelemetryBatch {
  /** In the first batch only: the state to fold the records into. */
  base?: ClusterState;
  records: TelemetryRecord[];
}

export const clusterContract = {
  watch: subscription(z.strictObject({ connectionId: id })).emits<TelemetryBatch>(),
};
