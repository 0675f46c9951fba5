import { FileX } from 'lucide-react';
import type { ReactNode } from 'react';
import { BsonNode } from '../../../shared/bson/node';
import type { ImportPreview } from '../../../shared/contract/import';
import { valueTypes } from '../../../shared/editing/typed-value';
import { columnTypes, type ColumnChoice, type ColumnType } from '../../../shared/import/options';
import { limits } from '../../../shared/limits';
import { previewSource } from '../../../shared/syntax/preview';
import { usePrintOptions } from '../../core/settings/settings-store';
import { Input, Select } from '../../ui/fields';
import { Placeholder } from '../../ui/states';

const typeLabels: Readonly<Record<ColumnType, string>> = { ...valueTypes, json: 'JSON', skip: 'Leave out' };
const typeChoices = columnTypes.map((value) => ({ value, label: typeLabels[value] }));
const SHOWN_FIELDS = 40;
const VALUE_CHARS = 80;

interface ColumnProps {
  columns: NonNullable<ImportPreview['csv']>['columns'];
  choices: readonly ColumnChoice[];
  onChoose: (choice: ColumnChoice) => void;
}

export function ColumnTable({ columns, choices, onChoose }: ColumnProps): ReactNode {
  return (
    <table className="list-table import-columns" aria-label="Columns">
      <thead>
        <tr>
          <th>Field</th>
          <th>Type</th>
          <th>In the file</th>
        </tr>
      </thead>
      <tbody>
        {columns.slice(0, limits.tableColumns).map(({ name, type, examples }) => {
          const choice = choices.find((one) => one.name === name);
          return (
            <tr key={name}>
              <td>
                <Input
                  label={`Field for ${name}`}
                  className="mono"
                  placeholder={name}
                  value={choice?.field ?? name}
                  onChange={(field) => onChoose({ name, field })}
                />
              </td>
              <td>
                <Select
                  label={`Type of ${name}`}
                  value={choice?.type ?? type}
                  choices={typeChoices}
                  onChange={(next) => onChoose({ name, type: next })}
                />
              </td>
              <td className="mono muted">{examples.join('  ·  ')}</td>
            </tr>
          );
        })}
        {columns.length > limits.tableColumns && (
          <tr>
            <td colSpan={3} className="muted">
              The other {columns.length - limits.tableColumns} columns are imported with their guessed types.
            </td>
          </tr>
        )}
      </tbody>
    </table>
  );
}

/** Shows the first records as they would be stored. */
export function RecordList({ preview: { records, format } }: { preview: ImportPreview }): ReactNode {
  const options = usePrintOptions();
  if (records.length === 0) return <Placeholder icon={FileX} title="The file holds no documents" />;
  return (
    <ol className="import-records mono selectable" aria-label="First documents" tabIndex={0}>
      {records.map(({ line, document, problem }, index) => (
        <li key={index}>
          <span className="muted" title={format === 'bson' ? 'Document' : 'Line'}>
            {line}
          </span>
          {document ? (
            <span>
              {Array.from(BsonNode.document(document).children(SHOWN_FIELDS), (field, position) => (
                <span key={position}>
                  {position > 0 && ', '}
                  {field.name}:{' '}
                  <span data-type={field.isContainer ? undefined : field.type}>
                    {previewSource(field, options, VALUE_CHARS)}
                  </span>
                </span>
              ))}
            </span>
          ) : (
            <span className="failed">Rejected: {problem}</span>
          )}
        </li>
      ))}
    </ol>
  );
}
