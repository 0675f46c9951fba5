import { ChevronLeft, ChevronRight } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { documentIn, unpackChanges } from '../../../shared/editing/change';
import type { CollectionIdentity } from '../../../shared/editing/identity';
import { formatCount } from '../../../shared/quantities';
import { useCall } from '../../core/requests/use-request';
import { DiffTable } from '../../results/DiffTable';
import { DocumentCard } from '../../results/DocumentCard';
import { IconButton } from '../../ui/Button';
import { Problem } from '../../ui/states';

interface Props {
  id: string;
  identity?: CollectionIdentity;
  list: 'changes' | 'skipped';
  total: number;
}

const FIELDS_OF_MANY = 12;

/** Lists a write's documents, or those that its undo skipped, a page at a time. */
export function ChangeList({ id, identity, list, total }: Props): ReactNode {
  // Pages differ in length, so the offsets of earlier pages are kept for going back.
  const [offsets, setOffsets] = useState([0]);
  const offset = offsets.at(-1) ?? 0;
  const { value, error } = useCall('writeHistory.changes', { id, list, offset });
  const changes = useMemo(() => (value ? unpackChanges(value.bytes) : []), [value]);
  if (error) return <Problem error={error} />;
  const skipped = list === 'skipped';
  return (
    <>
      {(offset > 0 || value?.more) && (
        <div className="row small muted">
          <IconButton
            compact
            label="Previous documents"
            icon={ChevronLeft}
            disabled={offset === 0}
            onClick={() => setOffsets(offsets.slice(0, -1))}
          />
          <IconButton
            compact
            label="Next documents"
            icon={ChevronRight}
            disabled={!value?.more}
            onClick={() => setOffsets([...offsets, offset + changes.length])}
          />
          {value && `${formatCount(offset + 1)} to ${formatCount(offset + changes.length)} of ${formatCount(total)}`}
        </div>
      )}
      {changes.map((change, index) => (
        <DocumentCard key={offset + index} document={documentIn(change)} identity={identity}>
          {skipped && <p className="banner warning">{value?.reasons[index]}</p>}
          <DiffTable
            {...change}
            headings={skipped ? ['Stored at the undo', 'Before the write'] : undefined}
            most={total > 1 ? FIELDS_OF_MANY : undefined}
          />
        </DocumentCard>
      ))}
    </>
  );
}
