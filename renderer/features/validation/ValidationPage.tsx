import { ListChecks, Save, WandSparkles } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { decodeDocument } from '../../../shared/bson/decode';
import { encodeDocument, sameValue } from '../../../shared/bson/encode';
import { documentOf, type BsonDocument } from '../../../shared/bson/value';
import type { CollectionTab } from '../../../shared/contract/tabs/collection-tab';
import type { Validation } from '../../../shared/contract/validation';
import { SextantError } from '../../../shared/errors';
import { validatorOf } from '../../../shared/models/json-schema';
import { parseClause } from '../../../shared/query/compile';
import { suggestInFilter } from '../../../shared/query/suggest';
import { printValue } from '../../../shared/syntax/print';
import { tryParse } from '../../../shared/syntax/tree';
import { useLacking } from '../../core/connections/capabilities';
import { useCall } from '../../core/requests/use-request';
import { updateTab } from '../../core/tabs/tab-store';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { CodeEditor } from '../../ui/code-editor/CodeEditor';
import { showDialog } from '../../ui/Dialog';
import { Select, type Choice } from '../../ui/fields';
import { Answered } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';
import { useAction } from '../../ui/use-action';
import { useAfterTypingPause } from '../../ui/use-after-typing-pause';
import { querySessionOf } from '../documents/query-session';
import { CheckDialog } from './CheckDialog';

const levels: readonly Choice<Validation['level']>[] = [
  { value: 'strict', label: 'Check every write' },
  { value: 'moderate', label: 'Spare invalid documents' },
  { value: 'off', label: 'Check nothing' },
];
const actions: readonly Choice<Validation['action']>[] = [
  { value: 'error', label: 'Refuse' },
  { value: 'warn', label: 'Only log' },
  { value: 'errorAndLog', label: 'Refuse and log' },
];

function textOf(validator: BsonDocument): string {
  return validator.fields.length > 0 ? printValue(validator, { width: 90 }) : '';
}

function Editor({ tab, stored, reload }: { tab: CollectionTab; stored: Validation; reload: () => void }): ReactNode {
  const { target } = tab;
  const [current] = useState(() => decodeDocument(stored.validator, 'keep'));
  const draft = tab.validation ?? {
    text: textOf(current),
    level: stored.level,
    action: stored.action,
    begunOn: textOf(current),
  };
  const { text, level, action } = draft;
  const change = (changes: Partial<typeof draft>): void => updateTab(tab, { validation: { ...draft, ...changes } });
  const { value: validator, problem } = useMemo(() => tryParse(() => parseClause(text) ?? documentOf([])), [text]);
  const mistake = useAfterTypingPause(problem);
  const writable = !useWhyNoWrites(target.connectionId);
  const barred = useWhyUnjournaledIsBarred(target.connectionId, 'Changing a validator', {
    database: target.database,
    anyOf: ['collMod'],
  });
  const noErrorAndLog = useLacking(target.connectionId, 'errorAndLog');
  const unavailable = action === 'errorAndLog' ? noErrorAndLog : undefined;
  const changed = !validator || !sameValue(validator, current) || level !== stored.level || action !== stored.action;
  const discard = (): void => {
    updateTab(tab, { validation: undefined });
    reload();
  };
  const derive = useAction(async () => {
    try {
      const { root } = await call('schema.sample', { target });
      if (root.count === 0) throw new SextantError('Empty', 'There are no documents to derive a validator from.');
      change({ text: textOf(validatorOf(root)) });
    } catch (error) {
      notifyFailure(error);
    }
  });
  const check = (saving: boolean): void => {
    if (!validator) return;
    const after = { validator: encodeDocument(validator), level, action };
    showDialog((close) => (
      <CheckDialog target={target} before={stored} after={after} onSaved={saving ? discard : undefined} close={close} />
    ));
  };
  return (
    <>
      <div className="toolbar">
        <div className="toolbar-choice wide">
          <Select label="Level" value={level} choices={levels} onChange={(next) => change({ level: next })} />
        </div>
        <div className="toolbar-choice">
          <Select label="Action" value={action} choices={actions} onChange={(next) => change({ action: next })} />
        </div>
        <Button
          tone="quiet"
          icon={WandSparkles}
          disabled={derive.running}
          title="From a sample of the documents"
          onClick={derive.run}
        >
          Derive
        </Button>
        <span className="grow" />
        {changed && (
          <Button tone="quiet" onClick={discard}>
            Discard
          </Button>
        )}
        <Button icon={ListChecks} disabled={!validator?.fields.length} onClick={() => check(false)}>
          Check
        </Button>
        {writable && (
          <Button
            tone="primary"
            icon={Save}
            disabled={!validator || !changed || Boolean(barred ?? unavailable)}
            onClick={() => check(true)}
          >
            Review and save
          </Button>
        )}
      </div>
      {writable && barred && <p className="banner warning">{barred}</p>}
      {unavailable && (
        <p className="banner warning" role="alert">
          {unavailable}
        </p>
      )}
      {changed && draft.begunOn !== textOf(current) && (
        <p className="banner warning">
          The stored validator has changed since this draft was begun. Saving replaces it; Discard shows it.
        </p>
      )}
      {validator?.fields.some(
        ([name, { type }]) => name === 'bsonType' || (name === 'required' && type === 'array'),
      ) && (
        <p className="banner warning">
          This reads like a JSON Schema, which goes inside {'{ $jsonSchema: … }'}. As it stands it is a query.
        </p>
      )}
      <CodeEditor
        label="Validator"
        value={text}
        problem={mistake}
        placeholder='No validator. Derive one, or write one such as { $jsonSchema: { required: ["name"] } }'
        onChange={(next) => next !== text && change({ text: next })}
        suggest={async (context) => suggestInFilter(context, await querySessionOf(tab).fields())}
      />
      {mistake && (
        <p className="banner failure" role="alert">
          {mistake.message}
        </p>
      )}
    </>
  );
}

export default function ValidationPage({ tab }: { tab: CollectionTab }): ReactNode {
  const { target } = tab;
  const answer = useCall('validation.read', { target });
  return (
    <Answered answer={answer} waiting="Reading the validator…" retry={answer.reload}>
      {(stored) => <Editor key={stored.validator.join()} tab={tab} stored={stored} reload={answer.reload} />}
    </Answered>
  );
}
