import type { ReactNode } from 'react';
import type { CollectionIdentity } from '../../../shared/editing/identity';

/** Warns that the rows were read from a collection that has since been replaced by another of the same name. */
export function OtherCollectionNote({
  seen,
  now,
}: {
  seen: readonly (string | undefined)[];
  now: CollectionIdentity | undefined;
}): ReactNode {
  if (now?.uuid === undefined || seen.every((uuid) => uuid === undefined || uuid === now.uuid)) return null;
  return (
    <p className="banner warning rounded" role="note">
      The collection has been replaced since you read it. What is shown here is stored in the new one.
    </p>
  );
}
