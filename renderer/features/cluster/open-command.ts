import { withText } from '../../../shared/pipeline/edit';
import { emptyPipeline } from '../../../shared/pipeline/stage';
import { compileQuery } from '../../../shared/query/compile';
import { emptyDraft } from '../../../shared/query/draft';
import { parseNamespace } from '../../../shared/query/target';
import type { CommandFacts } from '../../../shared/telemetry/records';
import { HIDDEN } from '../../../shared/telemetry/shape';
import { newCollectionTab } from '../../core/tabs/open-tabs';
import { notify } from '../../ui/toasts';
import { openPipeline } from '../pipeline/pipeline-actions';

/**
 * Returns the function that opens a command in a tab, or undefined if it has no filter. A write's filter opens as a
 * query. Only previews are run.
 */
export function commandOpener(
  connectionId: string,
  { name, namespace, shape, values = shape }: CommandFacts,
): (() => void) | undefined {
  const { database, collection } = parseNamespace(namespace) ?? {};
  const call = values.slice(name.length);
  if (!database || !collection || !/^\([{[]/.test(call)) return undefined;
  const target = { connectionId, database, collection };
  return () => {
    if (name === 'aggregate') openPipeline(target, withText(emptyPipeline, call.replace(/^\(|\)$/g, ''), collection));
    else {
      const { draft } = compileQuery(
        { ...emptyDraft, filter: `db.getCollection(${JSON.stringify(collection)}).find${call}` },
        collection,
      );
      newCollectionTab(target, { draft, builderOpen: true, optionsOpen: draft.sort !== '' });
    }
    if (values.includes(HIDDEN)) notify('Its values were not kept: fill in each “?”');
  };
}
