import type { QueryOrPipeline } from '../../../shared/codegen/request';
import { pipelineDraftOf, queryDraftOf } from '../../../shared/profiler/drafts';
import { optionsInUse } from '../../../shared/query/draft';
import type { Target } from '../../../shared/query/target';
import { newCollectionTab } from '../../core/tabs/open-tabs';
import { openPipeline } from '../pipeline/pipeline-actions';

/** A write's filter opens as a query. The operation may have been slow, so it is not run until the user presses Run. */
export function openInBuilder(target: Target, { query, aggregation }: QueryOrPipeline): void {
  if (aggregation) return openPipeline(target, pipelineDraftOf(aggregation, target.collection));
  const draft = queryDraftOf(query);
  newCollectionTab(target, { draft, builderOpen: true, optionsOpen: optionsInUse(draft).length > 0 });
}
