import { RadioGroup } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import type { BsonNode } from '../../../shared/bson/node';
import { mergeEdit, type Conflict, type Edit, type MergeSide } from '../../../shared/editing/merge';
import { plural } from '../../../shared/quantities';
import { DiffTable, pathLabel, SideValue } from '../../results/DiffTable';
import { Button } from '../../ui/Button';
import type { PendingEdit } from './unsaved-edits';

interface Props {
  edit: PendingEdit;
  stored: BsonNode;
  conflicts: readonly Conflict[];
  /** This is given the resolved edit, with the stored document as its base. */
  onResolved: (edit: Edit) => void;
}

const keyOf = ({ path }: Conflict): string => JSON.stringify(path);

/** What a projection showed of a document or an array must not take the place of the whole. */
function wouldDropHidden({ projection }: PendingEdit, { theirs }: Conflict): boolean {
  return projection !== '' && theirs?.isContainer === true;
}

function ConflictRow({
  conflict,
  side,
  onlyTheirs,
  onChoose,
}: {
  conflict: Conflict;
  side?: MergeSide;
  onlyTheirs: boolean;
  onChoose: (side: MergeSide) => void;
}): ReactNode {
  const label = pathLabel(conflict.path);
  return (
    <tr>
      <th scope="row">{label}</th>
      <td>
        <SideValue node={conflict.base} />
      </td>
      <td colSpan={2} className="conflict-cell">
        <RadioGroup.Root
          className="conflict-choices"
          aria-label={`Keep for ${label}`}
          value={side ?? ''}
          onValueChange={(next) => onChoose(next as MergeSide)}
        >
          {(['theirs', 'mine'] as const).map((choice) => (
            <RadioGroup.Item key={choice} value={choice} disabled={onlyTheirs && choice === 'mine'}>
              <span className="conflict-dot" />
              <span className="visually-hidden">{choice}: </span>
              <span>
                <SideValue node={conflict[choice]} other={conflict[choice === 'mine' ? 'theirs' : 'mine']} />
              </span>
            </RadioGroup.Item>
          ))}
        </RadioGroup.Root>
        {onlyTheirs && (
          <p className="waiting diff-note">
            Yours was edited under a projection, and would drop what that hid. Keep theirs, then edit it with no
            projection.
          </p>
        )}
      </td>
    </tr>
  );
}

/** No side is chosen in advance, so that someone else's change is never overwritten unseen. */
export function ConflictView({ edit, stored, conflicts, onResolved }: Props): ReactNode {
  const [sides, setSides] = useState<ReadonlyMap<string, MergeSide>>(new Map());
  const open = conflicts.filter((conflict) => !sides.has(keyOf(conflict))).length;
  const chooseAll = (side: MergeSide): void =>
    setSides(
      new Map(
        conflicts
          .filter((conflict) => side === 'theirs' || !wouldDropHidden(edit, conflict))
          .map((conflict) => [keyOf(conflict), side]),
      ),
    );
  const resolve = (): void =>
    onResolved({
      base: stored,
      mine: mergeEdit(edit, stored, (conflict) => sides.get(keyOf(conflict)) ?? 'theirs').merged,
    });
  return (
    <>
      <p className="banner warning" role="status">
        {conflicts.length > 0
          ? `What is stored is no longer what you saw, in ${plural(conflicts.length, 'field')} that you changed. Choose which value to keep.`
          : 'Someone has saved this document since you read it, and its version has moved. They changed other fields than you did.'}
      </p>
      {conflicts.length === 0 ? (
        <DiffTable before={edit.base} after={stored} headings={['Base', 'Theirs']} />
      ) : (
        <table className="diff mono" aria-label="Conflicts">
          <thead>
            <tr>
              {['Field', 'Base', 'Theirs', 'Mine'].map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {conflicts.map((conflict) => (
              <ConflictRow
                key={keyOf(conflict)}
                conflict={conflict}
                side={sides.get(keyOf(conflict))}
                onlyTheirs={wouldDropHidden(edit, conflict)}
                onChoose={(side) => setSides(new Map(sides).set(keyOf(conflict), side))}
              />
            ))}
          </tbody>
        </table>
      )}
      <div className="row card-actions">
        {conflicts.length > 1 &&
          (['theirs', 'mine'] as const).map((side) => (
            <Button key={side} compact onClick={() => chooseAll(side)}>
              All {side}
            </Button>
          ))}
        <span className="grow" />
        <Button compact tone="primary" disabled={open > 0} onClick={resolve}>
          {conflicts.length > 0 ? 'Use these choices' : 'Make my changes to their version'}
        </Button>
      </div>
    </>
  );
}
