import { CircleHelp } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { BsonNode } from '../../../shared/bson/node';
import { WRITING_DOCUMENTS } from '../../../shared/capabilities/privileges';
import type { ImportPreview } from '../../../shared/contract/import';
import type { ColumnChoice, ReadQuestion, ReadOptions, WriteMode } from '../../../shared/import/options';
import { formatBytes } from '../../../shared/quantities';
import { useCollections } from '../../core/catalog/catalog-store';
import { JobDialog } from '../../core/jobs/JobDialog';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { WriteNote } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Button } from '../../ui/Button';
import { Field, Segmented, Select, TextField, type Choice } from '../../ui/fields';
import { fileName } from '../../ui/files';
import { Notes, Placeholder, Problem } from '../../ui/states';
import type { ImportTarget } from './show-import';
import './import.css';
import { ColumnTable, RecordList } from './previews';
import { dateOrderChoices, decimalChoices, ReadSettings } from './ReadSettings';
import { useImportPreview } from './use-import-preview';

const modes: readonly (Choice<WriteMode['mode']> & { note: string })[] = [
  { value: 'insert', label: 'Insert', note: 'Stored documents stay as they are.' },
  { value: 'upsert', label: 'Replace or insert', note: 'A match is replaced whole.' },
  { value: 'merge', label: 'Merge or insert', note: 'A match keeps its other fields.' },
];

type Part = 'columns' | 'documents' | 'settings';

function ImportQuestion({
  question: { option, text, lines },
  onAnswer,
}: {
  question: ReadQuestion;
  onAnswer: (answer: ReadOptions) => void;
}): ReactNode {
  const choices: readonly { value: string | number; label: string }[] =
    lines?.map((line) => ({ value: line, label: `Header on line ${line}` })) ??
    (option === 'decimal' ? decimalChoices : dateOrderChoices);
  return (
    <div className="banner warning rounded" role="group" aria-label="Question">
      <CircleHelp />
      <span className="grow">{text}</span>
      {choices.map(({ value, label }) => (
        <Button key={value} compact onClick={() => onAnswer({ [option]: value })}>
          {label}
        </Button>
      ))}
    </div>
  );
}

function describeFile({ format, size, encoding }: ImportPreview): string {
  return [format.toUpperCase(), formatBytes(size), format !== 'bson' && encoding.toUpperCase()]
    .filter(Boolean)
    .join(' · ');
}

export default function ImportDialog({
  target: given,
  path,
  close,
}: {
  target: ImportTarget;
  path: string;
  close: () => void;
}): ReactNode {
  const { connectionId, database } = given;
  const file = fileName(path);
  const [name, setName] = useState(given.collection ?? file.replace(/\.\w+(\.gz)?$/i, ''));
  const [mode, setMode] = useState<WriteMode['mode']>('insert');
  const [keyText, setKeyText] = useState('_id');
  const [options, setOptions] = useState<ReadOptions>({});
  const [chosenPart, setPart] = useState<Part>('columns');
  const barred = useWhyUnjournaledIsBarred(connectionId, 'An import', { database, anyOf: WRITING_DOCUMENTS });
  const collection = name.trim();
  const existing = useCollections(connectionId, database)?.find((entry) => entry.name === collection);
  const existingTarget = existing && { connectionId, database, collection };
  const { value: current, latest: preview, error } = useImportPreview(path, options, existingTarget);
  const key = keyText
    .split(',')
    .map((field) => field.trim())
    .filter(Boolean);
  const csv = preview?.csv;
  const part =
    error && chosenPart !== 'settings' && !preview
      ? 'settings'
      : chosenPart === 'columns' && !csv
        ? 'documents'
        : chosenPart;
  const parts: Choice<Part>[] = [
    ...(csv ? [{ value: 'columns', label: 'Columns' } as const] : []),
    { value: 'documents', label: 'Documents' },
    { value: 'settings', label: 'How it is read' },
  ];

  const change = (changes: ReadOptions): void => setOptions({ ...options, ...changes });
  const choose = (choice: ColumnChoice): void => {
    const others = options.columns?.filter((other) => other.name !== choice.name) ?? [];
    change({ columns: [...others, { ...options.columns?.find((other) => other.name === choice.name), ...choice }] });
  };
  const start = async (): Promise<string> => {
    const consent = await askConsent(connectionId, `Import ${file} into ${database}.${collection}`);
    return call('import.start', {
      target: { connectionId, database, collection },
      path,
      options,
      how: { mode, key: mode === 'insert' ? ['_id'] : key },
      consent,
    });
  };
  const absent =
    mode === 'insert'
      ? undefined
      : key.find((path) => {
          const documents = preview?.records.flatMap(({ document }) => document ?? []) ?? [];
          return documents.length > 0 && !documents.some((document) => BsonNode.document(document).at(path.split('.')));
        });
  const ready =
    current &&
    current.questions.length === 0 &&
    current.records.length > 0 &&
    collection &&
    existing?.kind !== 'view' &&
    (mode === 'insert' || key.length > 0) &&
    absent === undefined;
  return (
    <JobDialog
      title={`Import ${file}`}
      width={900}
      action="Import"
      disabled={!ready}
      barred={barred}
      note={<WriteNote connectionId={connectionId} irreversible="History keeps no imports." />}
      {...{ start, close }}
    >
      <div className="import-target">
        <TextField
          label={`Collection in ${database}`}
          value={name}
          onChange={setName}
          problem={existing?.kind === 'view' ? 'A view stores no documents.' : undefined}
          note={existing ? 'It exists.' : 'It will be created.'}
        />
        <Field label="Mode" note={modes.find(({ value }) => value === mode)?.note}>
          <Select label="Mode" value={mode} choices={modes} onChange={setMode} />
        </Field>
        {mode !== 'insert' && (
          <TextField
            label="Key"
            className="mono"
            value={keyText}
            onChange={setKeyText}
            problem={absent && `The first rows have no ${absent}.`}
            note="One field, or several with commas."
          />
        )}
      </div>
      {error && <Problem error={error} />}
      {preview?.questions
        .filter(({ option }, index, all) => all.findIndex((other) => other.option === option) === index)
        .map((question) => (
          <ImportQuestion key={question.option} question={question} onAnswer={change} />
        ))}
      <div className="row">
        <Segmented label="Show" value={part} choices={parts} onChange={setPart} />
        <span className="grow" />
        {preview && <span className="muted small">{describeFile(preview)}</span>}
      </div>
      <div className="box import-part">
        {part === 'settings' && <ReadSettings options={options} preview={preview} onChange={change} />}
        {part === 'columns' && csv && (
          <ColumnTable columns={csv.columns} choices={options.columns ?? []} onChoose={choose} />
        )}
        {part === 'documents' &&
          (preview ? <RecordList preview={preview} /> : <Placeholder title="Reading the start of the file…" />)}
      </div>
      <Notes notes={preview?.notes ?? []} />
    </JobDialog>
  );
}
