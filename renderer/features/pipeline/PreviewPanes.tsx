import { CircleDashed, EyeOff, SearchX, TriangleAlert } from 'lucide-react';
import { memo, useMemo, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { BsonNode } from '../../../shared/bson/node';
import { Outline } from '../../../shared/documents/outline';
import { limits } from '../../../shared/limits';
import { changeFinder, summariseChanges } from '../../../shared/pipeline/changes';
import { missingPart } from '../../../shared/pipeline/compile';
import { isWriteOperator } from '../../../shared/pipeline/writes';
import { formatCount, plural } from '../../../shared/quantities';
import type { Target } from '../../../shared/query/target';
import { OutlineView } from '../../results/OutlineView';
import { ResultSourceContext, type ResultSource } from '../../results/refine';
import { Placeholder, Problem } from '../../ui/states';
import { useNoticeableWait } from '../../ui/use-noticeable-wait';
import type { StagePreview, Previews } from './previews';
import { stageSource } from './sources';

interface PaneProps {
  title: string;
  pane: StagePreview | undefined;
  source: ResultSource;
  sample: number;
  /** If the stage's input documents are given, the fields that differ from them are marked. */
  inputs?: BsonNode[];
}

function extentLabel({ documents = [], extent }: StagePreview, sample: number): string {
  const shown =
    documents.length >= limits.previewDocuments ? `first ${documents.length}` : plural(documents.length, 'document');
  if (extent === 'joined') return `${shown}, joined to a sample of ${limits.joinedInputs}`;
  if (extent === 'whole') return shown;
  return `${shown}, from a sample of ${extent ? '' : 'up to '}${formatCount(sample)}`;
}

function Documents({
  title,
  documents,
  inputs,
}: {
  title: string;
  documents: BsonNode[];
  inputs?: BsonNode[];
}): ReactNode {
  const shown = useMemo(() => ({ outline: new Outline('json', false), documents }), [documents]);
  const mark = useMemo(() => inputs && changeFinder(inputs), [inputs]);
  const summary = useMemo(() => (inputs ? summariseChanges(inputs, documents) : ''), [inputs, documents]);
  return (
    <>
      <OutlineView label={`${title} documents`} {...shown} mark={mark} />
      {summary && (
        <p className="changed-fields small clip" title={summary}>
          {summary}
        </p>
      )}
    </>
  );
}

const PreviewPane = memo(function PreviewPane({ title, pane, source, sample, inputs }: PaneProps): ReactNode {
  const { documents, error, blockedBy } = pane ?? {};
  const waiting = useNoticeableWait(!pane);
  const slow = error?.name === 'DeadlineExceeded' && {
    hint: 'A preview gets a few seconds. Take a smaller sample under Options, or run the pipeline.',
  };
  return (
    <section className="fill preview" aria-label={title}>
      <header>
        <h3>{title}</h3>
        {pane && documents && (
          <span className="muted clip" title={extentLabel(pane, sample)}>
            {extentLabel(pane, sample)}
          </span>
        )}
      </header>
      {waiting && <Placeholder title="Previewing" />}
      {blockedBy && (
        <Placeholder
          icon={CircleDashed}
          title={`${blockedBy.operator} ${missingPart(blockedBy) ? `needs ${missingPart(blockedBy)}` : 'has a mistake'}`}
        />
      )}
      {error && (
        <div className="padded">
          <Problem error={{ ...error, ...slow }} />
        </div>
      )}
      {documents?.length === 0 && <Placeholder icon={SearchX} title="No documents" />}
      {documents && documents.length > 0 && (
        <ResultSourceContext value={source}>
          <Documents {...{ title, documents, inputs }} />
        </ResultSourceContext>
      )}
    </section>
  );
});

interface Props {
  tabId: string;
  target: Target;
  stageId: string;
  operator: string;
  previews: Previews;
  sample: number;
  /** Only the documents that leave the stage are shown. */
  outputOnly?: boolean;
}

export const PreviewPanes = memo(function PreviewPanes({
  tabId,
  target,
  stageId,
  operator,
  previews,
  sample,
  outputOnly,
}: Props): ReactNode {
  const own = <T extends { stageId: string }>(value: T | undefined): T | undefined =>
    value?.stageId === stageId ? value : undefined;
  const input = useStore(previews.store, (state) => own(state.input));
  const output = useStore(previews.store, (state) => own(state.output));
  const warnings = useStore(previews.store, (state) => own(state.warnings));
  const stale = useNoticeableWait(useStore(previews.store, (state) => state.stale));
  const sources = useMemo(
    () => ({
      input: stageSource(tabId, target, stageId, 'input'),
      output: stageSource(tabId, target, stageId, 'output'),
    }),
    [tabId, target, stageId],
  );
  if (sample === 0)
    return (
      <Placeholder
        icon={EyeOff}
        title="Previews are off"
        detail="Nothing runs until you press Run. Turn them on under Options."
      />
    );
  const troubled = output?.error !== undefined || output?.documents?.length === 0;
  const warning = warnings?.list.find(({ always }) => always || troubled);
  return (
    <>
      {warning && (
        <p className="banner warning" role="status">
          <TriangleAlert />
          {warning.text}
        </p>
      )}
      <div className="preview-panes results" aria-busy={stale}>
        {!outputOnly && <PreviewPane source={sources.input} title="Input" pane={input} sample={sample} />}
        {isWriteOperator(operator) && !outputOnly ? (
          <section className="fill preview" aria-label="Output">
            <Placeholder
              icon={TriangleAlert}
              title={`${operator} never runs in a preview`}
              detail="Run asks before it writes these documents."
            />
          </section>
        ) : (
          <PreviewPane
            source={sources.output}
            title="Output"
            pane={output}
            sample={sample}
            inputs={outputOnly ? undefined : input?.documents}
          />
        )}
      </div>
    </>
  );
});
