import { useEffect, useState } from 'react';
import type { SampledSchema } from '../../../shared/contract/schema';
import type { Target } from '../../../shared/query/target';
import { affects, onDataChange, useEverythingChanged } from '../../core/data-changes/data-changes';
import { useRequest, type Requested } from '../../core/requests/use-request';
import { call } from '../../ipc';

interface RequestedSample extends Requested<SampledSchema> {
  /** Sextant has written documents to the database since the sample was asked for. */
  outdated: boolean;
}

/** A sample is costly, so a write to documents only marks it as outdated. A job or a drop samples again. */
export function useSchemaSample(target: Target, filter: Uint8Array | undefined): RequestedSample {
  const [outdated, setOutdated] = useState(false);
  const sample = useRequest([target, filter], (signal) => {
    setOutdated(false);
    return call('schema.sample', { target, filter }, signal);
  });
  useEverythingChanged(target.connectionId, target.database, sample.reload);
  useEffect(
    () =>
      onDataChange((change) => {
        if (change.what === 'documents' && affects(change, target)) setOutdated(true);
      }),
    [target],
  );
  return { ...sample, outdated };
}
