import { Gauge, ListFilter } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { valueOf } from '../../../shared/bson/decode';
import { BsonNode } from '../../../shared/bson/node';
import { explainablePart, shellCommand } from '../../../shared/profiler/command';
import { commandOf } from '../../../shared/profiler/entry';
import type { ProfileEntry } from '../../../shared/profiler/totals';
import { formatCount, plural } from '../../../shared/quantities';
import { parseNamespace } from '../../../shared/query/target';
import { printValue } from '../../../shared/syntax/print';
import { useCall } from '../../core/requests/use-request';
import { usePrintOptions } from '../../core/settings/settings-store';
import { Statement } from '../../results/Statement';
import { Button } from '../../ui/Button';
import { Segmented, type Choice } from '../../ui/fields';
import { Facts } from '../../ui/states';
import { showExplain } from '../explain/show-explain';
import { openInBuilder } from './open-in-builder';

const forms: readonly Choice<'shell' | 'raw'>[] = [
  { value: 'shell', label: 'Shell' },
  { value: 'raw', label: 'Raw' },
];

export function EntryDetails({
  tabId,
  connectionId,
  entry,
}: {
  tabId: string;
  connectionId: string;
  entry: ProfileEntry;
}): ReactNode {
  const { id, name, namespace, ms, plan, keys, documents, returned, comment, application, member, error } = entry;
  const [form, setForm] = useState<'shell' | 'raw'>('shell');
  const options = usePrintOptions();
  const { value: bytes } = useCall('profiler.record', { tabId, id });
  const record = useMemo(() => bytes && BsonNode.document(bytes), [bytes]);
  const command = record && commandOf(record);
  const place = parseNamespace(namespace);
  // What is left of a command that was cut would match other documents than it did.
  const operation = command && place && !entry.truncated && explainablePart(command);
  const examined =
    documents !== undefined &&
    `${plural(keys ?? 0, 'key')} and ${plural(documents, 'document')}${returned === undefined ? '' : `, for ${formatCount(returned)}`}`;
  return (
    <section className="stack detail-pane" aria-label="Selected entry" tabIndex={0}>
      <div className="row">
        <h2 className="grow clip">
          {name} on {namespace}, {formatCount(ms)} ms
        </h2>
        <Segmented label="Form" value={form} choices={forms} onChange={setForm} />
        {operation && (
          <>
            <Button icon={ListFilter} onClick={() => openInBuilder({ connectionId, ...place }, operation)}>
              Open in the builder
            </Button>
            <Button icon={Gauge} onClick={() => showExplain({ connectionId, ...place }, operation)}>
              Explain
            </Button>
          </>
        )}
      </div>
      {record && command && (
        <Statement
          label="Command"
          text={
            form === 'raw'
              ? printValue(valueOf(record), { ...options, width: 100 })
              : shellCommand(place?.collection ?? '', command, options)
          }
        />
      )}
      <Facts
        facts={{
          Error: error,
          Cut: entry.truncated ? 'The server kept only the start of this command.' : undefined,
          Transaction: entry.inTransaction ? 'It ran in a transaction.' : undefined,
          Plan: plan,
          Examined: examined,
          Comment: comment,
          Application: application,
          Member: member || undefined,
        }}
      />
    </section>
  );
}
