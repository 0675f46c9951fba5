import { useState, type ReactNode } from 'react';
import type { ExportFormat } from '../../../shared/export/options';
import { namespaceOf } from '../../../shared/query/target';
import { JobDialog } from '../../core/jobs/JobDialog';
import { useTransaction } from '../../core/transactions/transaction-store';
import { call } from '../../ipc';
import { subjectOf, type OperationProps } from '../../results/operation';
import { Checkbox, Field, Segmented, type Choice } from '../../ui/fields';
import { describeScope } from './scope';

const formats: readonly (Choice<ExportFormat> & { note: string })[] = [
  { value: 'json', label: 'JSON', note: 'One array of Extended JSON. Importing it gives the same bytes.' },
  {
    value: 'ndjson',
    label: 'JSON lines',
    note: 'A document a line, as mongoimport reads it. Importing it gives the same bytes.',
  },
  {
    value: 'csv',
    label: 'CSV',
    note: 'A column for every field of any document. Types are lost; text that looks like a formula gets an apostrophe.',
  },
  { value: 'bson', label: 'BSON', note: 'The server’s own bytes, as mongodump writes them.' },
];

export default function ExportDialog({ target, operation, close }: OperationProps): ReactNode {
  const [format, setFormat] = useState<ExportFormat>('json');
  const [choices, setChoices] = useState({ plain: false, bom: false, semicolons: false, gzip: false });
  const transaction = useTransaction(target.connectionId);
  const { plain, bom, semicolons, gzip } = choices;
  const json = format.endsWith('json');
  const box = (name: keyof typeof choices, label: string): ReactNode => (
    <Checkbox
      label={label}
      checked={choices[name]}
      onChange={(checked) => setChoices({ ...choices, [name]: checked })}
    />
  );
  const start = (): Promise<string | undefined> =>
    call('export.start', {
      target,
      subject: subjectOf(operation),
      gzip,
      options: { format, plain: json && plain, bom, delimiter: format === 'csv' && semicolons ? ';' : undefined },
    });
  return (
    <JobDialog title={`Export ${namespaceOf(target)}`} action="Export…" {...{ start, close }}>
      <p className="selectable">
        {describeScope(operation)} {transaction && 'Writes that wait in the open transaction are left out.'}
      </p>
      <Field
        label="Format"
        note={
          json && plain
            ? 'Ids, dates and decimals become strings, so importing it does not give their types back.'
            : formats.find(({ value }) => value === format)?.note
        }
      >
        <div>
          <Segmented label="Format" value={format} choices={formats} onChange={setFormat} />
        </div>
      </Field>
      {json && box('plain', 'Plain JSON, without $oid, $date and the like')}
      {format === 'csv' && box('bom', 'Start with a byte-order mark, which Excel needs to read UTF-8')}
      {format === 'csv' && box('semicolons', 'Separate with semicolons')}
      {box('gzip', 'Compress with gzip')}
    </JobDialog>
  );
}
