import { useMemo, type ReactNode } from 'react';
import { BsonNode } from '../../../shared/bson/node';
import type { BulkPreview } from '../../../shared/contract/bulk';
import { documentIn } from '../../../shared/editing/change';
import { plural } from '../../../shared/quantities';
import { DiffTable } from '../../results/DiffTable';
import { DocumentCard } from '../../results/DocumentCard';

const FIELDS_OF_DELETED = 4;
const FIELDS_OF_UPDATED = 20;

export function BulkPreviewView({
  preview: { matched, sample, identity, caveat },
  deletes,
}: {
  preview: BulkPreview;
  deletes: boolean;
}): ReactNode {
  const changes = useMemo(
    () =>
      sample.map(({ before, after, problem, fails }) => ({
        before: before && BsonNode.document(before),
        after: after && BsonNode.document(after),
        problem: fails ? `The update would stop at this document. ${problem}` : problem,
      })),
    [sample],
  );
  const shown =
    matched === 0
      ? sample.length > 0
        ? 'This one would be inserted.'
        : ''
      : matched > sample.length
        ? `The first ${sample.length} are shown.`
        : '';
  return (
    <>
      <p role="status" aria-label="Preview">
        <strong>
          {matched === 0
            ? 'No document matches'
            : `${plural(matched, 'document')} ${matched === 1 ? 'matches' : 'match'}`}
          .
        </strong>{' '}
        <span className="muted">{shown} Nothing has been changed.</span>
      </p>
      {caveat && <p className="banner warning rounded">{caveat}</p>}
      {changes.map(({ problem, ...change }, index) => (
        <DocumentCard key={index} document={documentIn(change)} identity={identity}>
          {problem ? (
            <p className="banner failure">{problem}</p>
          ) : (
            <DiffTable {...change} most={deletes ? FIELDS_OF_DELETED : FIELDS_OF_UPDATED} />
          )}
        </DocumentCard>
      ))}
    </>
  );
}
