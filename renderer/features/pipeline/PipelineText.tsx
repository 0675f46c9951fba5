import { useMemo, type ReactNode } from 'react';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import { findMistake, withText } from '../../../shared/pipeline/edit';
import { joinedCollection } from '../../../shared/pipeline/preview';
import { stageIndexAt, suggestInPipeline } from '../../../shared/pipeline/suggest';
import { CodeEditor } from '../../ui/code-editor/CodeEditor';
import type { Suggest } from '../../ui/code-editor/language';
import { FieldNote } from '../../ui/fields';
import { useAfterTypingPause } from '../../ui/use-after-typing-pause';
import { editPipeline } from './pipeline-actions';
import type { Previews } from './previews';
import type { Sampler } from './sampler';

export function PipelineText({
  tab,
  previews,
  sampler,
}: {
  tab: CollectionTab;
  previews: Previews;
  sampler: Sampler;
}): ReactNode {
  const { text, stages } = tab.pipeline.draft;
  const { collection } = tab.target;
  const problem = useAfterTypingPause(useMemo(() => findMistake(text, collection), [text, collection]));

  const suggest: Suggest = async (context) => {
    const enabled = stages.filter((stage) => stage.enabled);
    const stage = enabled[stageIndexAt(text, context.start)];
    const last = enabled.at(-1);
    const stored = stage && context.path[1] === 'pipeline' ? joinedCollection(stage) : last ? undefined : collection;
    const fields = stored
      ? await sampler.fieldsOf(stored)
      : await previews.fieldsAt((stage ?? last)?.id ?? '', stage ? 'input' : 'output');
    return suggestInPipeline(context, fields ?? []);
  };

  return (
    <>
      <CodeEditor
        label="Pipeline text"
        placeholder={`[{ $match: { … } }], or paste db.${collection}.aggregate([…])`}
        value={text}
        problem={problem}
        suggest={suggest}
        onChange={(next) => editPipeline(tab.id, (draft) => withText(draft, next, collection), { place: 'text' })}
      />
      {problem && (
        <div className="editor-problem">
          <FieldNote problem={problem.message} />
        </div>
      )}
    </>
  );
}
