import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import type { MigrationPlace } from '../../../shared/contract/migrations';
import { labelOf, whyNeedsAttention, type Migration } from '../../../shared/migrations/status';
import { useSettings } from '../../core/settings/settings-store';
import { askConsent } from '../../core/writes/consent';
import { whyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Statement } from '../../results/Statement';
import { Button } from '../../ui/Button';
import { Field } from '../../ui/fields';
import { confirmAction } from '../../ui/questions';
import { Facts, Problem } from '../../ui/states';
import { notifyFailure } from '../../ui/toasts';

const tones: Readonly<Record<Migration['state'], string>> = {
  applied: 'ok',
  pending: '',
  edited: 'waiting',
  missing: 'waiting',
  dirty: 'failed',
  foreign: 'waiting',
};

export function StateBadge({ state }: Pick<Migration, 'state'>): ReactNode {
  return <span className={`badge ${tones[state]}`}>{state}</span>;
}

function mark(place: MigrationPlace, migration: Migration, as: 'applied' | 'pending'): void {
  const what = `Mark ${labelOf(migration)} as ${as}`;
  confirmAction({
    title: `${what}?`,
    body: `Only its record changes, and no command is run. The database should by now be as if ${as === 'applied' ? 'all' : 'none'} of it had run.`,
    action: `Mark as ${as}`,
    barred: whyUnjournaledIsBarred(place.target.connectionId, 'Marking a version'),
    run: () =>
      void askConsent(place.target.connectionId, what)
        .then((consent) => call('migrations.mark', { ...place, version: migration.version, as, consent }))
        .catch(notifyFailure),
  });
}

export function MigrationDetails({ place, migration }: { place: MigrationPlace; migration: Migration }): ReactNode {
  const { files, record } = migration;
  const { timeZone } = useSettings();
  const writable = !useWhyNoWrites(place.target.connectionId);
  const trouble = whyNeedsAttention(migration);
  return (
    <section className="stack detail-pane" aria-label="Selected migration">
      <h2>{labelOf(migration)}</h2>
      {trouble && (
        <Problem error={{ name: migration.state, message: trouble, labels: [] }}>
          {writable && files && (
            <Button compact onClick={() => mark(place, migration, 'applied')}>
              Mark as applied
            </Button>
          )}
          {writable && (
            <Button compact onClick={() => mark(place, migration, 'pending')}>
              Mark as pending
            </Button>
          )}
        </Problem>
      )}
      {record && (
        <Facts
          facts={{
            [record.dirty ? 'Begun' : 'Applied']: formatMoment(record.appliedAt, timeZone),
            Batch: record.batch,
            Checksum: <code>{record.checksum.slice(0, 16)}</code>,
          }}
        />
      )}
      {files && (
        <>
          <Field label="Up">
            <Statement label="Commands going up" text={files.up.join('\n') || '// No commands'} />
          </Field>
          <Field
            label="Down"
            note={!files.down && 'It has no .down.json, or an empty one, so it cannot be rolled back.'}
          >
            {files.down && <Statement label="Commands going down" text={files.down.join('\n') || '// No commands'} />}
          </Field>
        </>
      )}
    </section>
  );
}
