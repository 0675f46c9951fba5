import { useState, type ReactNode } from 'react';
import { encodeDocument } from '../../../shared/bson/encode';
import {
  collectionNameProblem,
  compileCollection,
  emptyCollection,
  type CollectionDraft,
} from '../../../shared/collection-admin/options';
import { suggestInCollation } from '../../../shared/query/suggest';
import { databaseNameProblem, namespaceOf } from '../../../shared/query/target';
import { setDatabaseExpanded } from '../../core/catalog/catalog-store';
import { useLacking } from '../../core/connections/capabilities';
import { openCollection } from '../../core/tabs/open-tabs';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { call } from '../../ipc';
import { CodeField } from '../../ui/code-editor/CodeField';
import { Dialog, SubmitButtons } from '../../ui/Dialog';
import { Field, FieldNote, Segmented, Select, TextField, type Choice } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { afterCatalogChange } from './collection-actions';

const kinds: readonly (Choice<CollectionDraft['kind']> & { note?: string })[] = [
  { value: 'plain', label: 'Collection' },
  { value: 'capped', label: 'Capped', note: 'When it is full, the server deletes its oldest documents.' },
  {
    value: 'timeseries',
    label: 'Time series',
    note: 'Measurements are stored in buckets, and cannot be edited one by one.',
  },
  { value: 'view', label: 'View', note: 'It stores a pipeline, and runs it on every read.' },
];
const granularities = (['seconds', 'minutes', 'hours'] as const).map((value) => ({ value, label: value }));

type TextPart = Exclude<keyof CollectionDraft, 'kind' | 'granularity'>;

export default function CreateDialog({
  connectionId,
  database: given,
  close,
}: {
  connectionId: string;
  database?: string;
  close: () => void;
}): ReactNode {
  const [typed, setTyped] = useState({ database: given ?? '', collection: '' });
  const target = { connectionId, database: given ?? typed.database.trim(), collection: typed.collection.trim() };
  const [draft, setDraft] = useState(emptyCollection);
  const [tried, setTried] = useState(false);
  const barred = useWhyUnjournaledIsBarred(connectionId, 'Creating a collection', {
    database: given ?? '',
    anyOf: ['createCollection', 'insert'],
  });
  const noTimeSeries = useLacking(connectionId, 'timeSeries');
  const unavailable = draft.kind === 'timeseries' ? noTimeSeries : undefined;
  const { options, problems } = compileCollection(draft);
  const badDatabase = databaseNameProblem(target.database);
  const badName = collectionNameProblem(target.collection);
  const { run, running, error } = useAction(async () => {
    setTried(true);
    if (!options || unavailable || badDatabase || badName) return;
    await call('collectionAdmin.create', {
      target,
      options: encodeDocument(options),
      consent: await askConsent(connectionId, `Create ${namespaceOf(target)}`),
    });
    close();
    await afterCatalogChange(target, `Created ${namespaceOf(target)}`);
    setDatabaseExpanded(connectionId, target.database, true);
    openCollection(target);
  });
  const part = (name: TextPart): { value: string; onChange: (value: string) => void } => ({
    value: draft[name],
    onChange: (value) => setDraft({ ...draft, [name]: value }),
  });
  const text = (name: TextPart, label: string, placeholder?: string): ReactNode => (
    <TextField {...{ label, placeholder }} {...part(name)} problem={tried ? problems[name]?.message : undefined} />
  );
  const code = (name: TextPart, label: string, placeholder: string): ReactNode => (
    <CodeField
      {...{ label, placeholder }}
      {...part(name)}
      problem={problems[name]}
      suggester={name === 'collation' ? suggestInCollation : undefined}
    />
  );
  const { kind } = draft;
  return (
    <Dialog
      title={given ? `New collection in ${given}` : 'New database'}
      width={600}
      onClose={close}
      onSubmit={run}
      barred={barred}
      footer={<SubmitButtons label="Create" disabled={running || unavailable !== undefined} onCancel={close} />}
    >
      {!given && (
        <TextField
          label="Database"
          value={typed.database}
          problem={tried ? badDatabase : undefined}
          note="A database begins with its first collection."
          onChange={(database) => setTyped({ ...typed, database })}
        />
      )}
      <TextField
        label="Name"
        value={typed.collection}
        problem={tried ? badName : undefined}
        onChange={(collection) => setTyped({ ...typed, collection })}
      />
      <div>
        <Segmented label="Kind" value={kind} choices={kinds} onChange={(next) => setDraft({ ...draft, kind: next })} />
      </div>
      <FieldNote problem={unavailable} note={kinds.find(({ value }) => value === kind)?.note} />
      {kind === 'capped' && (
        <div className="field-grid">
          {text('size', 'Size in bytes')}
          {text('max', 'Most documents', 'no limit')}
        </div>
      )}
      {kind === 'timeseries' && !unavailable && (
        <div className="field-grid">
          {text('timeField', 'Time field')}
          {text('metaField', 'Meta field', 'none')}
          <Field label="Usual gap between measurements">
            <Select
              label="Usual gap between measurements"
              value={draft.granularity}
              choices={granularities}
              onChange={(granularity) => setDraft({ ...draft, granularity })}
            />
          </Field>
          {text('expiry', 'Delete after (seconds)', 'never')}
        </div>
      )}
      {kind === 'view' && text('viewOn', 'On the collection')}
      {kind === 'view' && code('pipeline', 'Pipeline', '[{ $match: { … } }]')}
      {!unavailable && code('collation', 'Collation', '{ locale: "en", strength: 2 }')}
      {(kind === 'plain' || kind === 'capped') &&
        code('validator', 'Validator', '{ $jsonSchema: { required: ["name"] } }')}
      {error && <Problem error={error} />}
    </Dialog>
  );
}
